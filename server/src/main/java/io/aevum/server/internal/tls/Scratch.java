package io.aevum.server.internal.tls;

import java.nio.ByteBuffer;

/** The buffers that the TLS streams of one thread work in. Their contents outlast no call on a stream. */
final class Scratch {
    private static final int SIZE = 64 * 1024;

    final ByteBuffer incoming = ByteBuffer.allocate(SIZE);

    /** Decrypting never lengthens, so this has room for all of {@link #incoming}. */
    final ByteBuffer decrypted = ByteBuffer.allocate(SIZE);

    final ByteBuffer outgoing = ByteBuffer.allocate(SIZE);
}
