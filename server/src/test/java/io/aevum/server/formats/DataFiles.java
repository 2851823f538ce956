package io.aevum.server.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Takes one server's files to another. */
public final class DataFiles {
    static final String MANIFEST = "appendonlydir/appendonly.aof.manifest";

    private static final int SHOWN = 300;

    private DataFiles() {}

    /** All files under a folder but the locks, which this process would lose by opening them. */
    static List<Path> in(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file ->
                            Files.isRegularFile(file) && !file.toString().endsWith(".lock"))
                    .toList();
        }
    }

    /** The data of a server that is started on a copy of the files. */
    static Map<String, String> loadedBy(
            Function<Map<String, String>, RunningServer> starter, Path from, Path scratch, boolean appendOnly)
            throws IOException {
        Path to = Files.createTempDirectory(scratch, "copy");
        for (Path file : in(from)) {
            Path copy = to.resolve(from.relativize(file));
            Files.createDirectories(copy.getParent());
            Files.copy(file, copy);
        }
        Map<String, String> settings = Map.of("dir", to.toString(), "appendonly", appendOnly ? "yes" : "no");
        try (RunningServer server = starter.apply(settings)) {
            return Contents.of(server);
        }
    }

    static void rewrite(RespClient client) {
        assertThat(client.call("BGREWRITEAOF").type()).isNotEqualTo(Resp.Type.ERROR);
        await().atMost(RespClient.PATIENCE)
                .pollInterval(Duration.ofMillis(10))
                .untilAsserted(
                        () -> assertThat(client.call("INFO", "persistence").text())
                                .contains(
                                        "aof_rewrite_in_progress:0",
                                        "aof_rewrite_scheduled:0",
                                        "aof_last_bgrewrite_status:ok"));
    }

    static void assertAcceptedBy(String checker, Path file) {
        Prerequisites.program(checker);
        Program.Result result = Program.run(checker, file.toString());
        assertThat(result.exitCode()).as(result.output()).isZero();
    }

    /** Shows only where values part, since some are very long. */
    public static void assertSame(String what, Map<String, String> actual, Map<String, String> expected) {
        assertThat(actual.keySet()).as(what).containsExactlyInAnyOrderElementsOf(expected.keySet());
        expected.forEach((key, value) -> {
            String found = Objects.requireNonNull(actual.get(key));
            int same = Arrays.mismatch(found.toCharArray(), value.toCharArray());
            if (same >= 0) {
                assertThat(around(found, same)).as(what + ": " + key).isEqualTo(around(value, same));
            }
        });
    }

    private static String around(String text, int index) {
        return text.substring(Math.max(index - SHOWN, 0), Math.min(index + SHOWN, text.length()));
    }
}
