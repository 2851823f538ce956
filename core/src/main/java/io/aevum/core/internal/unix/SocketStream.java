package io.aevum.core.internal.unix;

import java.io.IOException;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.NotYetConnectedException;

/** What TCP and Unix-domain connections share. {@code recv} and {@code send} skip the kernel's file layer. */
abstract class SocketStream extends UnixStream {
    final RawSocket socket;

    SocketStream(RawSocket socket, Origin origin) {
        super(socket, origin);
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
    protected final void shutdownNow() throws IOException {
        if (!finishConnect()) {
            // Linux would give the attempt up.
            throw new SocketException("Socket is not connected");
        }
        try {
            socket.shutdown(false, true);
        } catch (NotYetConnectedException expected) {
            // The peer is gone, so there is nobody to tell.
        } catch (IOException e) {
            throw SystemErrors.translate(e);
        }
    }
}
