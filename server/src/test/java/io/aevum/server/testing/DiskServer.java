package io.aevum.server.testing;

import io.aevum.core.internal.Threads;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.persistence.Disk;
import io.aevum.server.internal.process.EmbeddedLog;
import io.aevum.server.internal.wiring.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.util.List;
import java.util.Map;

/** An embedded Aevum that writes to a disk of the test's own. It heeds {@code aevum.test.*} too. */
public final class DiskServer extends RunningServer {
    private final Server server;
    private final Thread thread;
    private final int port;

    private DiskServer(Disk disk, Clock clock, Map<String, String> given) {
        Map<String, String> settings = baseSettings();
        settings.putAll(settings("bind", "127.0.0.1", "port", "0", "hz", "500", "logfile", logFile()));
        settings.putAll(TestServer.settingsFromProperties());
        settings.putAll(given);
        Config config = new Config();
        settings.forEach((name, value) -> config.apply(name, List.of(Text.encode(value))));
        try {
            server = Server.open(config, clock, disk, EmbeddedLog.open(config), Server.Host.EMBEDDED);
            server.load();
        } catch (IOException e) {
            deleteFolder();
            throw new UncheckedIOException(e);
        }
        port = config.get(Settings.PORT);
        thread = new Thread(server::run, "aevum-main-" + port);
        thread.start();
    }

    public static DiskServer start(Disk disk, Clock clock, String... namesAndValues) {
        return new DiskServer(disk, clock, settings(namesAndValues));
    }

    /** It belongs to the server's thread, so use it only while the server is idle. */
    public Allocator allocator() {
        return server.allocator();
    }

    @Override
    public int port() {
        return port;
    }

    @Override
    void stop() {
        server.stop();
        Threads.join(thread);
    }

    /** The failures that a test causes are kept out of the build's output. */
    private String logFile() {
        return folder().resolve("server.log").toString();
    }
}
