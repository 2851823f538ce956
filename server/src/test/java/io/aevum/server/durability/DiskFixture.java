package io.aevum.server.durability;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** A disk and a clock to start servers on, and a way to see what a power cut would leave of their data. */
abstract class DiskFixture {
    final TestDisk disk = new TestDisk();
    final TestClock clock = new TestClock();

    @TempDir
    Path scratch;

    DiskServer start(String... settings) {
        return DiskServer.start(disk, clock, settings);
    }

    DiskServer startLogging(String policy, String... settings) {
        return start(Stream.concat(Stream.of("appendonly", "yes", "appendfsync", policy), Stream.of(settings))
                .toArray(String[]::new));
    }

    /** Asks a second server, started on no more than what has been synced. */
    <T> T afterPowerCut(boolean appendOnly, Function<RespClient, T> question) {
        return load(byName(disk.after(TestDisk.Cut.NOTHING)), appendOnly, question);
    }

    <T> T load(Map<String, String> files, boolean appendOnly, Function<RespClient, T> question) {
        try {
            Path folder = Files.createTempDirectory(scratch, "cut");
            for (Map.Entry<String, String> file : files.entrySet()) {
                Path path = folder.resolve(file.getKey());
                Files.createDirectories(path.getParent());
                Files.writeString(path, file.getValue(), ISO_8859_1);
            }
            String[] settings = {"dir", folder.toString(), "appendonly", appendOnly ? "yes" : "no", "io-threads", "1"};
            try (DiskServer server = DiskServer.start(new TestDisk(), clock, settings)) {
                return question.apply(server.connect());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Names the files from their server's {@code dir}. */
    static Map<String, String> byName(Map<Path, String> files) {
        Map<String, String> named = new TreeMap<>();
        files.forEach((path, contents) -> named.put(
                (path.getParent().endsWith("appendonlydir") ? "appendonlydir/" : "") + path.getFileName(), contents));
        return named;
    }

    static void awaitInfo(RespClient client, String line) {
        awaitThat(line, () -> client.call("INFO").text().contains(line + "\r\n"));
    }

    static void awaitThat(String what, Callable<Boolean> condition) {
        await(what)
                .atMost(RespClient.PATIENCE)
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .until(condition);
    }
}
