package io.aevum.server.internal.transport;

import io.aevum.core.Stream;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;

/**
 * Where a client connects from, noted when it is accepted.
 *
 * @param isLocal whether it is on this host by Redis's test: 127.0.0.1, ::1 or a Unix socket
 */
public record Peer(int fd, String address, String localAddress, boolean isUnixSocket, boolean isLocal) {
    public static final Peer NONE = new Peer(-1, "", "", false, false);

    public static final Peer SCRIPT = new Peer(-1, "lua", "", false, false);

    public boolean isScript() {
        return equals(SCRIPT);
    }

    /** Whether a setting such as {@code enable-debug-command}, whose value is yes, no or local, admits this peer. */
    public boolean isAllowedBy(String permission) {
        return permission.equals("yes") || (isLocal && permission.equals("local"));
    }

    public static Peer of(Stream stream) {
        SocketAddress local = stream.localAddress();
        if (local instanceof UnixDomainSocketAddress) {
            return new Peer(stream.fd(), Addresses.format(local), Addresses.format(local), true, true);
        }
        SocketAddress remote = stream.remoteAddress();
        String address = Addresses.format(remote);
        boolean isLocal = remote instanceof InetSocketAddress
                && (address.startsWith("127.0.0.1:") || address.startsWith("[::1]:"));
        return new Peer(stream.fd(), address, Addresses.format(local), false, isLocal);
    }
}
