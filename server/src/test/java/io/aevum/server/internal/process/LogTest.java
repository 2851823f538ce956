package io.aevum.server.internal.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogTest {
    @TempDir
    private Path folder;

    @Test
    void textCannotForgeALine() throws IOException {
        List<String> lines = new ArrayList<>();
        String forged = "x\r\n\u001b[2K\u20281:M forged";

        new ConsoleLog(new Config(), entry -> lines.addAll(List.of(entry.split("\\R"))))
                .log(Level.ERROR, forged, new IOException(forged));

        assertThat(lines.get(0)).matches("\\d+:M \\d\\d \\w{3} \\d{4} [\\d:.]{12} # x +\\[2K 1:M forged");
        assertThat(lines.subList(1, lines.size())).isNotEmpty().allMatch(line -> line.matches(" {4}[ -~]*"));
    }

    @Test
    void quotedTextIsHiddenOnRequest() throws IOException {
        List<String> lines = new ArrayList<>();
        Config config = new Config();
        config.set(Settings.HIDE_USER_DATA_FROM_LOG, true);

        new ConsoleLog(config, lines::add)
                .log(
                        Level.ERROR,
                        "The primary's key \"a\\\" secret\" is bad",
                        new IOException("unknown 'it's secret'"));

        assertThat(lines.get(0)).contains("The primary's key *redacted* is bad").doesNotContain("secret");
    }

    @Test
    void theTimeIsWrittenAsRedisWritesIt() {
        DateTimeFormatter redis = DateTimeFormatter.ofPattern("dd MMM yyyy HH:mm:ss.SSS", Locale.US);
        for (int month = 1; month <= 12; month++) {
            LocalDateTime time = LocalDateTime.of(
                    2030, month, 2 * month, 2 * month - 1, month, 60 - 5 * month, month * month * 1_000_000);
            assertThat(ConsoleLog.timestamp(time)).isEqualTo(redis.format(time));
        }
    }

    @Test
    void theLogfileSurvivesRotationAndObeysLoglevel() throws IOException {
        Path log = folder.resolve("aevum.log");
        Path pid = folder.resolve("aevum.pid");
        try (TestServer server =
                TestServer.start("logfile", log.toString(), "pidfile", pid.toString(), "daemonize", "yes")) {
            RespClient client = server.connect();
            assertThat(pid).hasContent(Long.toString(ProcessHandle.current().pid()));
            assertThat(Files.move(log, folder.resolve("aevum.log.1"))).content().contains("No effect", "daemonize");

            client.call("CONFIG", "SET", "activedefrag", "yes");
            client.call("CONFIG", "SET", "loglevel", "warning");
            client.call("CONFIG", "SET", "dynamic-hz", "no");
        }
        assertThat(log).content().contains("activedefrag").doesNotContain("dynamic-hz");
        assertThat(pid).doesNotExist();
    }

    @Test
    void aLogfileThatCannotBeOpenedStopsTheStart() {
        assertThatThrownBy(() -> TestServer.start("logfile", "missing/aevum.log"))
                .hasMessageContainingAll("logfile", "No such file");
    }
}
