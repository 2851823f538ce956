package io.aevum.spring;

import io.aevum.server.AevumServer;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.core.env.PropertyResolver;

/** The server of one application context, with what its clients and tests need to know of it. Any thread may call it. */
final class ContextServer {
    static final String BEAN = ContextServer.class.getName();
    static final String HOST = "127.0.0.1";

    private static final Pattern SETTING = Pattern.compile("\\s*([^=\\s]+)(?:\\s*=|\\s)\\s*(.*)", Pattern.DOTALL);

    private final Map<String, String> settings = new HashMap<>();
    private final BeanClock clock = new BeanClock();
    private final ReentrantLock runningTest = new ReentrantLock(true);
    private final AevumServer running;
    private boolean hasKeptSettings;

    /** Starts the server. */
    ContextServer(EmbeddedAevum options, PropertyResolver environment) {
        AevumServer.Builder builder = AevumServer.builder().port(0);
        for (String text : options.settings()) {
            Matcher setting = SETTING.matcher(environment.resolvePlaceholders(text));
            if (!setting.matches()) {
                throw new IllegalArgumentException(
                        "a setting of @EmbeddedAevum is written name=value, but one is \"" + text + "\"");
            }
            set(builder, setting.group(1), setting.group(2));
        }
        if (options.cluster()) {
            set(builder, "cluster-enabled", "yes");
        }
        if (options.followClockBean()) {
            builder.clock(clock.withZone(ZoneOffset.UTC));
        }
        running = startAsDaemon(builder);
    }

    AevumServer running() {
        return running;
    }

    BeanClock clock() {
        return clock;
    }

    String address() {
        return HOST + ":" + running.port();
    }

    boolean isCluster() {
        return "yes".equalsIgnoreCase(settings.get("cluster-enabled"));
    }

    /** The default user's password, or an empty string. */
    String password() {
        return settings.getOrDefault("requirepass", "");
    }

    /** Whether the test has given the server ACL users, one of which the application is meant to be. */
    boolean hasOwnUsers() {
        return settings.containsKey("user") || settings.containsKey("aclfile");
    }

    /**
     * Has resets keep what the application set while it started, as Spring Session sets {@code notify-keyspace-events}.
     * Only the first call counts, since later ones would keep what tests have set.
     */
    synchronized void applicationHasStarted() {
        if (!hasKeptSettings) {
            hasKeptSettings = true;
            running.keepSettings();
        }
    }

    /** Waits until no other test uses the server, and resets it. The same thread must call {@link #endTest}. */
    void beginTest() throws InterruptedException {
        runningTest.lockInterruptibly();
        running.reset();
    }

    void endTest() {
        if (runningTest.isHeldByCurrentThread()) {
            runningTest.unlock();
        }
    }

    private void set(AevumServer.Builder builder, String name, String value) {
        builder.set(name, value);
        settings.put(name.toLowerCase(Locale.ROOT), value);
    }

    /**
     * Spring closes cached contexts from a shutdown hook, which would never run while the server kept the JVM alive. A
     * thread is a daemon if the thread that made it is one.
     */
    private static AevumServer startAsDaemon(AevumServer.Builder builder) {
        try {
            return CompletableFuture.supplyAsync(builder::start, task -> {
                        Thread starter = new Thread(task, "aevum-start");
                        starter.setDaemon(true);
                        starter.start();
                    })
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
