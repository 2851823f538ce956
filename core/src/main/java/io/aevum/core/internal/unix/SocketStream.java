package io.aevum.core.internal.unix;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NotYetConnectedException;

/** What TCP and Unix-domain connections share. {@code recv} and {@code send} skip the kernel's file layer. */
abstract class SocketStream extends UnixStream {
    final RawSocket socket;

    SocketStream(RawSocket socket) {
        super(socket);
        this.socket = socket;
    }

    @Override
    final int receive(ByteBuffer target, int position, int limit) throws IOException {
        return socket.recv(target, position, limit);
    }

    @Override
    final int send(ByteBuffer source, int position, int limit) throws IOException {
        return socket.send(source, position, limit);
    }

    @Override
    public final void shutdownOutput() throws IOException {
        checkOpen();
        try {
            socket.shutdown(false, true);
        } catch (NotYetConnectedException expected) {
            // The peer is gone, so there is nobody to tell.
        } catch (IOException e) {
            throw SystemErrors.translate(e);
        }
    }
}
