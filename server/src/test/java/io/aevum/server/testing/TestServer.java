package io.aevum.server.testing;

import io.aevum.server.AevumServer;
import java.time.Clock;
import java.util.Map;
import java.util.TreeMap;

/**
 * An embedded Aevum on a free port: {@code try (var server = TestServer.start("maxclients", "2")) {...}}.
 *
 * <p>Each system property {@code aevum.test.<setting>} applies to every server that does not set it itself, so the
 * suite can be run again in another configuration.
 */
public final class TestServer extends RunningServer {
    private static final String PROPERTY_PREFIX = "aevum.test.";

    private final AevumServer server;

    private TestServer(Clock clock, Map<String, String> given) {
        Map<String, String> settings = baseSettings();
        settings.putAll(settingsFromProperties());
        settings.putAll(given);
        try {
            AevumServer.Builder builder = AevumServer.builder().port(0).clock(clock);
            settings.forEach(builder::set);
            server = builder.start();
        } catch (RuntimeException e) {
            deleteFolder();
            throw e;
        }
    }

    public static TestServer start(String... namesAndValues) {
        return start(Clock.systemUTC(), namesAndValues);
    }

    public static TestServer start(Clock clock, String... namesAndValues) {
        return new TestServer(clock, settings(namesAndValues));
    }

    public static TestServer start(Map<String, String> settings) {
        return new TestServer(Clock.systemUTC(), settings);
    }

    /** The settings that {@code aevum.test.*} properties give, for a test that starts a server some other way. */
    public static Map<String, String> settingsFromProperties() {
        Map<String, String> settings = new TreeMap<>();
        for (String property : System.getProperties().stringPropertyNames()) {
            if (property.startsWith(PROPERTY_PREFIX)) {
                settings.put(property.substring(PROPERTY_PREFIX.length()), System.getProperty(property));
            }
        }
        return settings;
    }

    @Override
    public int port() {
        return server.port();
    }

    public AevumServer embedded() {
        return server;
    }

    @Override
    void stop() {
        server.close();
    }
}
