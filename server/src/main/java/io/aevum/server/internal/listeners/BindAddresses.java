package io.aevum.server.internal.listeners;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.bytes.Text;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Turns the words of {@code bind} into the addresses to listen on. */
final class BindAddresses {
    private BindAddresses() {}

    /** An address that starts with a dash is left out if this host lacks it, but not if its port is taken. */
    static List<InetAddress> resolve(List<String> words, EventLoop loop, System.Logger log) throws IOException {
        Set<InetAddress> hosts = new LinkedHashSet<>();
        for (String word : words) {
            if (!word.startsWith("-")) {
                hosts.add(lookUp(word));
            } else if (isOnThisHost(word.substring(1), loop)) {
                hosts.add(lookUp(word.substring(1)));
            } else {
                String name = Text.oneLine(word.substring(1));
                log.log(Level.INFO, "Not listening on " + name + ", which this host does not have");
            }
        }
        if (loop.apiName().equals("select") && hosts.stream().anyMatch(BindAddresses::isIpv6Wildcard)) {
            // On this back end the IPv6 wildcard accepts IPv4 too, and no other address can share its port.
            hosts.removeIf(host -> !isIpv6Wildcard(host));
        }
        return List.copyOf(hosts);
    }

    private static boolean isIpv6Wildcard(InetAddress host) {
        return host instanceof Inet6Address && host.isAnyLocalAddress();
    }

    private static boolean isOnThisHost(String name, EventLoop loop) throws IOException {
        try {
            loop.sockets().listen(new InetSocketAddress(lookUp(name), 0), 1).close();
            return true;
        } catch (IOException e) {
            if (String.valueOf(e.getMessage()).contains("Too many open files")) {
                throw e;
            }
            return false;
        }
    }

    private static InetAddress lookUp(String name) throws BindException {
        try {
            return InetAddress.getByName(
                    switch (name) {
                        case "*" -> "0.0.0.0";
                        case "::*" -> "::";
                        default -> name;
                    });
        } catch (UnknownHostException e) {
            throw new BindException("cannot listen on " + Text.oneLine(name) + ": no such host or address");
        }
    }
}
