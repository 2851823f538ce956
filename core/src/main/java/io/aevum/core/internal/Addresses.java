package io.aevum.core.internal;

import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;

/** What every back end asks of an address, and how it says that one cannot be bound. */
public final class Addresses {
    private Addresses() {}

    /** The protocol family of an address that {@link io.aevum.core.Sockets} accepts. Any other is refused. */
    public static StandardProtocolFamily family(SocketAddress address) throws UnknownHostException {
        if (address instanceof UnixDomainSocketAddress) {
            return StandardProtocolFamily.UNIX;
        }
        if (!(address instanceof InetSocketAddress inet)) {
            throw new IllegalArgumentException("not an IP or Unix-domain address: " + address);
        }
        if (inet.isUnresolved()) {
            throw new UnknownHostException("Unresolved address " + inet.getHostString());
        }
        return inet.getAddress() instanceof Inet6Address ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET;
    }

    /** A failure to listen as a {@link BindException} with the same words. */
    public static BindException cannotBind(IOException failure) {
        if (failure instanceof BindException already) {
            return already;
        }
        BindException refusal = new BindException(failure.getMessage());
        refusal.initCause(failure);
        return refusal;
    }

    /** Closes what was opened before {@code failure}, which stays the one to report. */
    public static void abandon(Closeable opened, Throwable failure) {
        try {
            opened.close();
        } catch (IOException e) {
            failure.addSuppressed(e);
        }
    }
}
