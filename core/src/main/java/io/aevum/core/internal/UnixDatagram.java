package io.aevum.core.internal;

import io.aevum.internal.io.netty.channel.unix.DomainSocketAddress;
import io.aevum.internal.io.netty.channel.unix.Socket;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Sends a datagram to a Unix socket, which the JDK cannot. It needs a native back end to have been loaded. */
public final class UnixDatagram {
    private UnixDatagram() {}

    /**
     * Sends without waiting.
     *
     * @param path starts with a null character for a name in Linux's abstract namespace
     */
    public static void send(String path, byte[] message) throws IOException {
        Socket socket;
        try {
            socket = Socket.newSocketDomainDgram();
        } catch (LinkageError e) {
            throw new IOException("no native back end is loaded", e);
        }
        try {
            socket.connect(new DomainSocketAddress(path));
            if (socket.write(ByteBuffer.allocateDirect(message.length).put(message), 0, message.length) == 0) {
                throw new IOException("the receiver's queue is full");
            }
        } finally {
            socket.close();
        }
    }
}
