package io.aevum.bench.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Folders for the servers' files. They are in the checkout, since the system's temp folder may not be on a disk. */
public final class Scratch {
    private Scratch() {}

    /** An empty folder, which is deleted when the benchmark ends. */
    public static Path folder() throws IOException {
        Path folder = Files.createTempDirectory(Path.of("bench", "target").toAbsolutePath(), "scratch");
        Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(folder)));
        return folder;
    }

    private static void delete(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
