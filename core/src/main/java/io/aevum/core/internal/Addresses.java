package io.aevum.core.internal;

import io.aevum.core.SocketOptions;
import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;

/** What every back end asks of an address, and how it says that one cannot be bound. */
public final class Addresses {
    private static final int DEFAULT_BACKLOG = 511;

    private Addresses() {}

    /** The backlog to ask for. The JDK and the systems each read a number below 1 in a way of their own. */
    public static int backlog(int wanted) {
        return wanted < 1 ? DEFAULT_BACKLOG : wanted;
    }

    /** The address to bind before connecting to {@code target}, if there is one. */
    public static @Nullable InetSocketAddress source(SocketOptions options, SocketAddress target) throws IOException {
        InetSocketAddress local = options.localAddress();
        if (local == null || family(local) == family(target)) {
            return local;
        }
        if (target instanceof InetSocketAddress && local.getAddress().isAnyLocalAddress()) {
            String wildcard = family(target) == StandardProtocolFamily.INET ? "0.0.0.0" : "::";
            return new InetSocketAddress(wildcard, local.getPort());
        }
        throw new BindException(
                "The local address " + describe(local) + " is of another family than " + describe(target));
    }

    /** An address as a user would write it. */
    public static String describe(SocketAddress address) {
        if (address instanceof InetSocketAddress inet) {
            String host = inet.getHostString();
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
        }
        return address.toString();
    }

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
