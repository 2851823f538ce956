package io.aevum.server.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Debian's own programs, against Aevum. */
class OperatorToolsTest {
    private final TestServer server = TestServer.start();
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void statShowsKeysMemoryAndClients() {
        client.call("MSET", "a", 1, "b", 2);
        ProcessBuilder stat = cli("--stat", "-i", "0.01");

        try (Program program = Program.start(stat)) {
            await().untilAsserted(
                            () -> assertThat(program.output()).containsPattern("(?m)^2 +[\\d.]+[BKM] +2 +0 +\\d+ "));
        }
    }

    @Test
    void latencyTakesSamples() {
        Program.Result result = Program.run(cli("--latency", "--raw", "-i", "0.1"));

        assertThat(result.output().strip()).matches("\\d+ \\d+ [\\d.]+ [1-9]\\d*");
    }

    @Test
    void pipeLoadsKeysAndScanListsThem() throws IOException {
        List<String> keys = IntStream.range(0, 1000).mapToObj(i -> "key:" + i).toList();
        Path commands = Files.write(
                server.folder().resolve("commands"),
                keys.stream().map(key -> "SET " + key + " v").toList());

        assertThat(Program.run(cli("--pipe").redirectInput(commands.toFile())).output())
                .contains("errors: 0, replies: 1000");
        assertThat(Program.run(cli("--scan")).output().lines()).hasSameElementsAs(keys);
    }

    @Test
    void thePrometheusExporterScrapesWithoutErrors() {
        Prerequisites.program("prometheus-redis-exporter");
        client.call("SET", "k", "v");
        String address = "127.0.0.1:" + Program.freePort();
        ProcessBuilder command = new ProcessBuilder(
                "prometheus-redis-exporter",
                "-redis.addr",
                "redis://127.0.0.1:" + server.port(),
                "-web.listen-address",
                address);

        try (Program exporter = Program.start(command)) {
            String metrics = await().ignoreExceptions().until(() -> scrape(address), text -> !text.isEmpty());

            assertThat(metrics.lines())
                    .contains(
                            "redis_up 1",
                            "redis_exporter_last_scrape_error{err=\"\"} 0",
                            "redis_db_keys{db=\"db0\"} 1",
                            "redis_commands_total{cmd=\"set\"} 1");
            assertThat(metrics).contains("redis_memory_used_bytes ", "redis_slowlog_length ");
            assertThat(exporter.errors()).doesNotContain("level=error");
            assertThat(client.info("total_error_replies")).isEqualTo("0");
        }
    }

    private ProcessBuilder cli(String... options) {
        Prerequisites.program("redis-cli");
        List<String> words =
                new ArrayList<>(List.of("redis-cli", "-h", "127.0.0.1", "-p", String.valueOf(server.port())));
        words.addAll(List.of(options));
        return new ProcessBuilder(words);
    }

    private static String scrape(String address) throws IOException {
        try (var body = URI.create("http://" + address + "/metrics")
                .toURL()
                .openConnection(Proxy.NO_PROXY)
                .getInputStream()) {
            return new String(body.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
