package io.aevum.server.internal.cluster;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.transport.Peer;

/**
 * Where one client is told that the node is. Unless a setting says otherwise, that is the address to which the client has
 * connected, which is the one address that it is known to reach.
 *
 * @param ip never empty
 * @param hostname empty if none is announced
 * @param port the plain or the TLS port, whichever the client uses
 * @param plainPort 0 if there is none
 * @param tlsPort 0 if there is none
 * @param busPort only a number in CLUSTER NODES: nothing listens there
 */
public record NodeAddress(String ip, String hostname, int port, int plainPort, int tlsPort, int busPort) {
    private static final int BUS_PORT_OFFSET = 10_000;
    private static final int MAX_PORT = 65_535;

    public static NodeAddress seenBy(Peer peer, Config config) {
        boolean prefersTls = config.get(Settings.TLS_CLUSTER);
        int plainPort = config.get(Settings.PORT);
        int tlsPort = config.get(Settings.TLS_PORT);
        boolean usesTls = isOverTcp(peer)
                ? peer.localAddress().endsWith(":" + tlsPort)
                : tlsPort != 0 && (prefersTls || plainPort == 0);
        int busPort = firstGiven(
                config.get(Settings.CLUSTER_ANNOUNCE_BUS_PORT),
                firstGiven(config.get(Settings.CLUSTER_PORT), defaultBusPort(prefersTls ? tlsPort : plainPort)));

        int announcedPort = config.get(Settings.CLUSTER_ANNOUNCE_PORT);
        int announcedTlsPort = config.get(Settings.CLUSTER_ANNOUNCE_TLS_PORT);
        if (prefersTls && announcedTlsPort == 0) { // Redis then takes cluster-announce-port for the TLS port.
            tlsPort = firstGiven(announcedPort, tlsPort);
        } else {
            plainPort = firstGiven(announcedPort, plainPort);
            tlsPort = firstGiven(announcedTlsPort, tlsPort);
        }
        plainPort = firstGiven(config.get(Settings.CLUSTER_ANNOUNCE_CLIENT_PORT), plainPort);
        tlsPort = firstGiven(config.get(Settings.CLUSTER_ANNOUNCE_CLIENT_TLS_PORT), tlsPort);

        return new NodeAddress(
                announcedIp(ipReachedBy(peer, config), config),
                config.get(Settings.CLUSTER_ANNOUNCE_HOSTNAME),
                usesTls ? tlsPort : plainPort,
                plainPort,
                tlsPort,
                busPort);
    }

    /** For a script or a Unix socket, which has connected to no IP address, it is the first that the server binds. */
    public static String ipReachedBy(Peer peer, Config config) {
        if (isOverTcp(peer)) {
            String address = peer.localAddress();
            return address.substring(0, address.lastIndexOf(':')).replaceAll("[\\[\\]]", "");
        }
        String bound =
                config.get(Settings.BIND).stream().findFirst().orElse("*").replaceFirst("^-", "");
        return switch (bound) {
            case "*", "0.0.0.0" -> "127.0.0.1";
            case "::*", "::" -> "::1";
            default -> bound;
        };
    }

    /** As CLUSTER NODES gives it: {@code ip:port@bus-port[,hostname]}. */
    public String describe() {
        return ip + ":" + port + "@" + busPort + (hostname.isEmpty() ? "" : "," + hostname);
    }

    /** Valkey's settings for clients come before the one that it shares with Redis. */
    private static String announcedIp(String reached, Config config) {
        String forClients = config.get(
                reached.contains(":") ? Settings.CLUSTER_ANNOUNCE_CLIENT_IPV6 : Settings.CLUSTER_ANNOUNCE_CLIENT_IPV4);
        String announced = forClients.isEmpty() ? config.get(Settings.CLUSTER_ANNOUNCE_IP) : forClients;
        return announced.isEmpty() ? reached : announced;
    }

    private static boolean isOverTcp(Peer peer) {
        return !peer.isUnixSocket() && !peer.localAddress().isEmpty();
    }

    /** Redis refuses to start on a port that is too high for this, but a free port may be any. */
    private static int defaultBusPort(int port) {
        return port + BUS_PORT_OFFSET <= MAX_PORT ? port + BUS_PORT_OFFSET : 0;
    }

    private static int firstGiven(int port, int otherwise) {
        return port != 0 ? port : otherwise;
    }
}
