package io.aevum.core.internal.unix;

import io.aevum.core.SocketOptions;
import io.aevum.core.internal.Addresses;
import io.aevum.internal.io.netty.channel.ChannelException;
import io.aevum.internal.io.netty.channel.unix.Errors;
import io.aevum.internal.io.netty.channel.unix.FileDescriptor;
import io.aevum.internal.io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import org.jspecify.annotations.Nullable;

/** Netty's socket, with the calls that it keeps for subclasses and the numbers that it does not know. */
final class RawSocket extends Socket {
    static final boolean LINUX = System.getProperty("os.name", "").startsWith("Linux");

    private static final int IPPROTO_IPV6 = 41;
    private static final int IPV6_V6ONLY = LINUX ? 26 : 27;
    private static final int ECONNABORTED = LINUX ? 103 : 53;

    private RawSocket(int fd) {
        super(fd);
    }

    static RawSocket open(StandardProtocolFamily family) throws IOException {
        try {
            return adopt(
                    family == StandardProtocolFamily.UNIX
                            ? newSocketDomain0()
                            : newSocketStream0(family == StandardProtocolFamily.INET6));
        } catch (ChannelException e) {
            throw SystemErrors.translate(e);
        }
    }

    void setBufferSizes(SocketOptions options) throws IOException {
        if (options.receiveBuffer() > 0) {
            setReceiveBufferSize(options.receiveBuffer());
        }
        if (options.sendBuffer() > 0) {
            setSendBufferSize(options.sendBuffer());
        }
    }

    /** Leaves the IPv4 addresses of the port to another socket. */
    void setIpv6Only() throws IOException {
        setIntOpt(IPPROTO_IPV6, IPV6_V6ONLY, 1);
    }

    /** The next connection that is still alive, or null. Netty writes the peer's address into {@code scratch}. */
    @Nullable
    RawSocket acceptNext(byte[] scratch) throws IOException {
        while (true) {
            try {
                int accepted = accept(scratch);
                return accepted < 0 ? null : adopt(accepted);
            } catch (Errors.NativeIoException e) {
                if (e.expectedErr() != -ECONNABORTED) {
                    throw SystemErrors.translate(e);
                }
            } catch (ChannelException expected) {
                // On the BSDs, a connection that was reset while it waited has no name left to ask for.
            }
        }
    }

    private static RawSocket adopt(int fd) {
        try {
            return new RawSocket(fd);
        } catch (ChannelException e) {
            Addresses.abandon(new FileDescriptor(fd)::close, e);
            throw e;
        }
    }
}
