package io.aevum.server.internal.transport;

import io.aevum.internal.io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Socket addresses as Redis writes them. */
public final class Addresses {
    private Addresses() {}

    /** Like {@code 127.0.0.1:6379}, {@code [::1]:6379} or {@code /run/redis.sock:0}. */
    public static String format(@Nullable SocketAddress address) {
        if (address instanceof InetSocketAddress inet) {
            String host = NetUtil.toAddressString(inet.getAddress());
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
        }
        return (address == null ? "?" : address.toString()) + ":0";
    }
}
