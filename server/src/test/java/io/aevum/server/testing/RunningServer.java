package io.aevum.server.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/** Aevum or the oracle, on a loopback port and in a temporary folder. Closing it closes its clients too. */
public abstract class RunningServer implements AutoCloseable {
    private final Path folder;
    private final Queue<RespClient> clients = new ConcurrentLinkedQueue<>();

    RunningServer() {
        try {
            folder = Files.createTempDirectory("aevum-test");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public abstract int port();

    /** The server's {@code dir}, unless the test set another. */
    public final Path folder() {
        return folder;
    }

    public final RespClient connect() {
        RespClient client = RespClient.connect(port());
        clients.add(client);
        return client;
    }

    @Override
    public final void close() {
        try {
            stop();
        } finally {
            clients.forEach(RespClient::close);
            deleteFolder();
        }
    }

    abstract void stop();

    /** Keeps data out of the working directory, and off the disk unless a test asks. */
    final Map<String, String> baseSettings() {
        return settings("dir", folder.toString(), "save", "");
    }

    final void deleteFolder() {
        if (Files.notExists(folder)) {
            return;
        }
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Map<String, String> settings(String... namesAndValues) {
        if (namesAndValues.length % 2 != 0) {
            throw new IllegalArgumentException(
                    "the setting " + namesAndValues[namesAndValues.length - 1] + " has no value");
        }
        Map<String, String> settings = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            settings.put(namesAndValues[i], namesAndValues[i + 1]);
        }
        return settings;
    }
}
