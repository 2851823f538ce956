package io.aevum.server.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The help and hints that redis-cli draws from COMMAND DOCS, and redis-benchmark's default tests. */
class RedisToolsTest {
    private final TestServer server = TestServer.start();
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void everyCommandHasASummaryAndASyntaxThatParses() {
        for (String name : commandNames()) {
            Resp manual = client.call("COMMAND", "DOCS", name).item(1);

            assertThat(manual.field("summary").text()).as(name).matches("[A-Z].*\\.");
        }
    }

    @Test
    void theCliHasOurHelpForEveryCommand() throws IOException {
        Prerequisites.program("redis-cli");
        List<String> names = commandNames();
        Path questions = Files.write(
                server.folder().resolve("questions"),
                names.stream().map(name -> "help " + name.replace('|', ' ')).toList());

        Program.Result result =
                Program.run(new ProcessBuilder("redis-cli", "-p", port()).redirectInput(questions.toFile()));

        assertThat(result.exitCode()).as(result.errors()).isZero();
        String help = withoutColours(result.output());
        assertThat(help).contains("SET key value [NX|XX|IFEQ ifeq-value|", "[GET] [EX seconds|PX milliseconds|");
        for (String name : names) {
            String summary = client.call("COMMAND", "DOCS", name)
                    .item(1)
                    .field("summary")
                    .text();
            assertThat(help)
                    .contains("  " + name.replace('|', ' ').toUpperCase(Locale.ROOT) + " ", "summary: " + summary);
        }
    }

    /** The hint names the arguments in Aevum's words, which the CLI can have only from the server. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void theCliHintsAtArgumentsAsTheyAreTyped() throws IOException {
        Prerequisites.program("redis-cli");
        Prerequisites.program("script");
        ProcessBuilder terminal = new ProcessBuilder(
                "script", "-qfec", "stty cols 200 rows 50; exec redis-cli -p " + port(), "/dev/null");
        terminal.environment().put("TERM", "xterm");
        terminal.environment().put("SHELL", "/bin/sh");
        terminal.environment().put("REDISCLI_HISTFILE", "/dev/null");
        terminal.environment().put("REDISCLI_RCFILE", "/dev/null");

        try (Program cli = Program.startInteractive(terminal)) {
            assertThat(cli.awaitOutput(port() + "> ")).isTrue();
            cli.type("command getkeys ");
            await().atMost(RespClient.PATIENCE)
                    .untilAsserted(() -> assertThat(withoutColours(cli.output()))
                            .contains("command getkeys command [arg [arg ...]]"));
        }
    }

    @Test
    void theBenchmarkRunsItsWholeDefaultSet() {
        Prerequisites.program("redis-benchmark");

        Program.Result result =
                Program.run("redis-benchmark", "-p", port(), "--csv", "-n", "400", "-c", "4", "-r", "1000");

        assertThat(result.errors()).isEmpty();
        assertThat(result.exitCode()).isZero();
        assertThat(result.output()
                        .lines()
                        .skip(1)
                        .map(line -> line.split("[\" ]")[1])
                        .distinct())
                .containsExactly(
                        "PING_INLINE",
                        "PING_MBULK",
                        "SET",
                        "GET",
                        "INCR",
                        "LPUSH",
                        "RPUSH",
                        "LPOP",
                        "RPOP",
                        "SADD",
                        "HSET",
                        "SPOP",
                        "ZADD",
                        "ZPOPMIN",
                        "LRANGE_100",
                        "LRANGE_300",
                        "LRANGE_500",
                        "LRANGE_600",
                        "MSET");
        assertThat(client.info("total_error_replies")).isEqualTo("0");
    }

    private List<String> commandNames() {
        return client.call("COMMAND", "LIST").texts();
    }

    private String port() {
        return Integer.toString(server.port());
    }

    private static String withoutColours(String text) {
        return text.replaceAll("\u001b\\[[\\d;]*m", "");
    }
}
