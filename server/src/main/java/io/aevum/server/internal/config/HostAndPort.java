package io.aevum.server.internal.config;

import java.util.regex.Pattern;

/** Where another server listens. The host is a name or an address, which has not been looked up. */
public record HostAndPort(String host, int port) {
    public static final int MAX_PORT = 65_535;

    private static final Pattern HOST = Pattern.compile("[\\w.:%-]{1,255}");

    /** Whether text could be a host, and so is safe to put in a config file, a log or a field of INFO. */
    public static boolean isHost(String text) {
        return HOST.matcher(text).matches();
    }

    static HostAndPort parse(String text) {
        String[] words = text.split(" ", -1);
        if (words.length != 2) {
            throw new ConfigException("wrong number of arguments");
        }
        if (!isHost(words[0])) {
            throw new ConfigException("Invalid master host");
        }
        if (!words[1].matches("\\d{1,5}") || Integer.parseInt(words[1]) > MAX_PORT) {
            throw new ConfigException("Invalid master port");
        }
        return new HostAndPort(words[0], Integer.parseInt(words[1]));
    }

    public boolean isSameAs(HostAndPort other) {
        return port == other.port && host.equalsIgnoreCase(other.host);
    }

    @Override
    public String toString() {
        return host + ":" + port;
    }
}
