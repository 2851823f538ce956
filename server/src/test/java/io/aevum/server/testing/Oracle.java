package io.aevum.server.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Redis or Valkey on a free loopback port; Redis 7.0 unless a release is named. A test calls {@link
 * Prerequisites#oracle} before it starts one.
 */
public final class Oracle extends RunningServer {
    private static final int ATTEMPTS = 5;

    private final OracleRelease release;
    private Program process;
    private int port;

    private Oracle(OracleRelease release, Map<String, String> given) {
        this.release = release;
        Map<String, String> settings = baseSettings();
        settings.put("bind", "127.0.0.1");
        settings.putAll(given);
        // Redis cannot pick a port itself, and another process may take ours before Redis binds it.
        for (int attempt = 1; !launch(settings); attempt++) {
            String log = process.output() + process.errors();
            process.close();
            if (attempt == ATTEMPTS || !log.contains("Address already in use")) {
                deleteFolder();
                throw new IllegalStateException(release + " did not start:\n" + log);
            }
        }
    }

    public static Oracle start(String... namesAndValues) {
        return start(OracleRelease.REDIS_7_0, namesAndValues);
    }

    public static Oracle start(Map<String, String> settings) {
        return start(OracleRelease.REDIS_7_0, settings);
    }

    public static Oracle start(OracleRelease release, String... namesAndValues) {
        return start(release, settings(namesAndValues));
    }

    public static Oracle start(OracleRelease release, Map<String, String> settings) {
        return new Oracle(release, settings);
    }

    @Override
    public int port() {
        return port;
    }

    @Override
    void stop() {
        process.close();
    }

    private boolean launch(Map<String, String> settings) {
        port = Program.freePort();
        List<String> command = new ArrayList<>(List.of(release.program("server"), "--port", Integer.toString(port)));
        if (settings.containsKey("cluster-enabled")) { // Its default, the port plus 10000, may be taken or too high.
            command.addAll(List.of("--cluster-port", Integer.toString(Program.freePort())));
        }
        settings.forEach((name, value) -> {
            command.add("--" + name);
            command.addAll(name.equals("dir") ? List.of(value) : List.of(value.split(" ")));
        });
        ProcessBuilder builder = new ProcessBuilder(command);
        // SORT ALPHA follows the locale.
        builder.environment().put("LC_ALL", "C");
        process = Program.start(builder);
        return process.awaitOutput("Ready to accept connections");
    }
}
