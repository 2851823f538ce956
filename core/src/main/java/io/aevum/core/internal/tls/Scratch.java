package io.aevum.core.internal.tls;

import java.nio.ByteBuffer;

/** The buffers that the TLS streams of one thread work in. Their contents outlast no call on a stream. */
final class Scratch {
    private static final int SIZE = 64 * 1024;
    private static final ThreadLocal<Scratch> CURRENT = ThreadLocal.withInitial(Scratch::new);

    final ByteBuffer incoming = ByteBuffer.allocate(SIZE);

    /**
     * Decrypting never lengthens. But the engine wants room for a whole record before it sees that only the record's
     * start has come, so this is larger than {@link #incoming} by more than any record.
     */
    final ByteBuffer decrypted = ByteBuffer.allocate(2 * SIZE);

    final ByteBuffer outgoing = ByteBuffer.allocate(SIZE);

    private Scratch() {}

    static Scratch ofThisThread() {
        return CURRENT.get();
    }
}
