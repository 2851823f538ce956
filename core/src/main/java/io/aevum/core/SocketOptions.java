package io.aevum.core;

import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What must be set on a socket before it listens or connects. It never changes, so any thread may use it. */
public final class SocketOptions {
    /** The system's own choices. */
    public static final SocketOptions DEFAULT = new SocketOptions(0, 0, false, null);

    private final int receiveBuffer;
    private final int sendBuffer;
    private final boolean reusePort;
    private final @Nullable InetSocketAddress localAddress;

    private SocketOptions(
            int receiveBuffer, int sendBuffer, boolean reusePort, @Nullable InetSocketAddress localAddress) {
        this.receiveBuffer = receiveBuffer;
        this.sendBuffer = sendBuffer;
        this.reusePort = reusePort;
        this.localAddress = localAddress;
    }

    /** With the size of the kernel's receive buffer, SO_RCVBUF. A listener passes it on to what it accepts. */
    public SocketOptions withReceiveBuffer(int bytes) {
        return new SocketOptions(checkSize(bytes), sendBuffer, reusePort, localAddress);
    }

    /** With the size of the kernel's send buffer, SO_SNDBUF. A listener passes it on to what it accepts. */
    public SocketOptions withSendBuffer(int bytes) {
        return new SocketOptions(receiveBuffer, checkSize(bytes), reusePort, localAddress);
    }

    /** With SO_REUSEPORT, so that several TCP sockets which all ask for it can have one port. Windows refuses it. */
    public SocketOptions withReusePort() {
        return new SocketOptions(receiveBuffer, sendBuffer, true, localAddress);
    }

    /** With the address that a TCP connection is made from. Its port may be 0. A listener takes no notice of it. */
    public SocketOptions withLocalAddress(InetSocketAddress address) {
        return new SocketOptions(receiveBuffer, sendBuffer, reusePort, Objects.requireNonNull(address, "address"));
    }

    /** The size of the receive buffer, or 0 for the system's. */
    public int receiveBuffer() {
        return receiveBuffer;
    }

    /** The size of the send buffer, or 0 for the system's. */
    public int sendBuffer() {
        return sendBuffer;
    }

    /** Whether the port may be shared. */
    public boolean reusePort() {
        return reusePort;
    }

    /** The address to connect from, or null for any. */
    public @Nullable InetSocketAddress localAddress() {
        return localAddress;
    }

    /** For a back end that knows no options. */
    void requireDefault() {
        if (receiveBuffer != 0 || sendBuffer != 0 || reusePort || localAddress != null) {
            throw new UnsupportedOperationException("this back end takes no socket options");
        }
    }

    private static int checkSize(int bytes) {
        if (bytes < 0) {
            throw new IllegalArgumentException("a buffer's size cannot be negative: " + bytes);
        }
        return bytes;
    }
}
