package io.aevum.server.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Debian's redis-server on a free loopback port. A test calls {@link Prerequisites#oracle} before it starts one. */
public final class Oracle extends RunningServer {
    public static final String VERSION = "7.0.15";

    private static final String PROGRAM = "redis-server";
    private static final int ATTEMPTS = 5;

    private Program process;
    private int port;

    private Oracle(Map<String, String> given) {
        Map<String, String> settings = baseSettings();
        settings.put("bind", "127.0.0.1");
        settings.putAll(given);
        // Redis cannot pick a port itself, and another process may take ours before Redis binds it.
        for (int attempt = 1; !launch(settings); attempt++) {
            String log = process.output() + process.errors();
            process.close();
            if (attempt == ATTEMPTS || !log.contains("Address already in use")) {
                deleteFolder();
                throw new IllegalStateException(PROGRAM + " did not start:\n" + log);
            }
        }
    }

    public static Oracle start(String... namesAndValues) {
        return new Oracle(settings(namesAndValues));
    }

    public static Oracle start(Map<String, String> settings) {
        return new Oracle(settings);
    }

    /**
     * Whether the {@code redis-server} on the path is the one that Aevum follows. On other processors than x86-64 it
     * has another long double, and so other replies to INCRBYFLOAT.
     */
    public static boolean isInstalled() {
        if (!System.getProperty("os.arch").matches("amd64|x86_64") || !Program.isInstalled(PROGRAM)) {
            return false;
        }
        return Program.run(PROGRAM, "--version").output().contains(" v=" + VERSION + " ");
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
        List<String> command = new ArrayList<>(List.of(PROGRAM, "--port", Integer.toString(port)));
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
