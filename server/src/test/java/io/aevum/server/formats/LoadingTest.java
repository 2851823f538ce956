package io.aevum.server.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.persistence.RealDisk;
import io.aevum.server.internal.wiring.Server;
import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A start on files that are long, torn, damaged or taken. */
class LoadingTest {
    private static final String FIRST = "appendonlydir/appendonly.aof.1.incr.aof";
    private static final String SECOND = "appendonlydir/appendonly.aof.2.incr.aof";
    private static final String FIRST_LINE = "file appendonly.aof.1.incr.aof seq 1 type i\n";
    private static final String SECOND_LINE = "file appendonly.aof.2.incr.aof seq 2 type i\n";
    private static final String INCREMENT = log("INCR n");

    @TempDir
    private Path folder;

    @TempDir
    private Path logs;

    @Test
    void meanwhileClientsAreToldToWaitAndSeeProgress() throws IOException, InterruptedException {
        String commands = log("SET k " + "x".repeat(1000)).repeat(4000);
        writeLog(commands);
        Config config = new Config();
        Map.of("dir", folder.toString(), "appendonly", "yes", "save", "", "bind", "127.0.0.1", "port", "0")
                .forEach((name, value) -> config.apply(name, List.of(value)));
        // It listens from here on, so the commands are waiting when the loading starts.
        Server server =
                Server.open(config, Clock.systemUTC(), new RealDisk(), System.getLogger("test"), Server.Host.EMBEDDED);
        Thread loop = new Thread(server::run);
        try (RespClient client = RespClient.connect(config.get(Settings.PORT))) {
            client.sendRaw(log("GET k", "SET k v", "INFO persistence"));

            server.load();
            loop.start();

            assertThat(List.of(client.read().error(), client.read().error()))
                    .containsOnly("LOADING Redis is loading the dataset in memory");
            assertThat(client.read().text())
                    .contains("\nloading:1", "loading_total_bytes:" + commands.length())
                    .containsPattern("loading_loaded_bytes:[1-9]")
                    .containsPattern("loading_loaded_perc:[1-9]\\d?\\.\\d\\d");
            assertThat(client.call("STRLEN", "k").integer()).isEqualTo(1000);
            assertThat(client.info("loading")).isEqualTo("0");
        } finally {
            server.stop();
            loop.join();
        }
    }

    @Test
    void aTailTornAtAnyByteIsCutToTheLastWholeUnit() throws IOException {
        for (String unit : List.of(INCREMENT, "#TS:17\r\n", log("MULTI", "INCR n", "EXEC"))) {
            for (int kept = 1; kept < unit.length(); kept++) {
                writeLog(INCREMENT + unit.substring(0, kept));
                try (TestServer server = start()) {
                    assertThat(read(FIRST)).isEqualTo(INCREMENT);
                    assertThat(server.connect().call("INCR", "n").integer()).isEqualTo(2);
                }
            }
        }
        try (TestServer server = start()) {
            assertThat(server.connect().call("GET", "n").text()).isEqualTo("2");
        }
        assertThat(logs.resolve("log")).content().contains("is cut from 22 to 21 bytes");
    }

    @Test
    void aTornTailStopsTheStartIfTheSettingSaysSo() throws IOException {
        writeLog(INCREMENT + log("MULTI", "INCR n"));

        assertRefused(
                () -> TestServer.start("dir", folder.toString(), "appendonly", "yes", "aof-load-truncated", "no"),
                "1.incr.aof",
                "offset " + INCREMENT.length(),
                "aof-load-truncated");
    }

    @Test
    void onlyTheLastFileMayBeTorn() throws IOException {
        writeLog(INCREMENT + "*2\r\n");
        write(SECOND, INCREMENT);
        write(DataFiles.MANIFEST, FIRST_LINE + SECOND_LINE);

        assertRefused(this::start, "1.incr.aof", "offset " + INCREMENT.length(), "not the last");
    }

    @ParameterizedTest
    @CsvSource({
        "garbage, expected the byte",
        "*0|, no valid length",
        "*1|$-1|, expected the byte",
        "*1|$99999999999|, no valid length",
        "*2|$3|DEL|$1|long|, expected the byte",
        "*2|$3|DEL|$9999|k|, whole commands follow",
        "*1|$5|BOGUS|, unknown command",
        "*1|$3|SET|, wrong number",
        "*1|$8|SHUTDOWN|, no place in a log",
        "*2|$6|SELECT|$2|16|, out of range",
        "*1|$5|MULTI|*1|$5|MULTI|, inside another"
    })
    void damageInTheLogStopsTheStart(String damage, String cause) throws IOException {
        writeLog(INCREMENT + damage.replace("|", "\r\n") + INCREMENT);

        assertRefused(this::start, "1.incr.aof", "at offset", cause);
    }

    @Test
    void aSnapshotThatIsCutOrChangedAtAnyByteStopsTheStart() throws IOException {
        byte[] whole = Bytes.snapshot(10, "fe00 00 ['k] ['value] 02 ['s] 01 ['a]");
        for (int at = 0; at < whole.length; at++) {
            byte[] changed = whole.clone();
            changed[at] ^= 0x10;
            for (byte[] damaged : List.of(changed, Arrays.copyOf(whole, at))) {
                Files.write(folder.resolve("dump.rdb"), damaged);
                assertRefused(() -> TestServer.start("dir", folder.toString(), "save", "1 1"), "dump.rdb at offset ");
            }
        }
    }

    @Test
    void aManifestSavedOnWindowsIsRead() throws IOException {
        writeLog(INCREMENT);
        write(SECOND, INCREMENT);
        write(
                DataFiles.MANIFEST,
                ("\u00ef\u00bb\u00bf" + FIRST_LINE + "\n# mine\n" + SECOND_LINE.strip()).replace("\n", "\r\n"));

        try (TestServer server = start()) {
            assertThat(server.connect().call("GET", "n").text()).isEqualTo("2");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "file gone.aof seq 2 type i, gone.aof",
        "file ../dump.rdb seq 2 type i, line 2: the name of a file cannot be a path",
        "file a seq 1 type i, line 2: the files are out of order",
        "file appendonly.aof.1.incr.aof seq 2 type i, line 2: the file is listed twice",
        "file appendonly.aof.1.incr.aof seq 1 type h, line 2: the file is listed twice",
        "file a seq, line 2: expected"
    })
    void aBadManifestStopsTheStart(String line, String cause) throws IOException {
        writeLog(INCREMENT);
        write(DataFiles.MANIFEST, FIRST_LINE + line);

        assertRefused(this::start, cause);
    }

    @ParameterizedTest
    @CsvSource({"appendonly, yes", "save, 3600 1"})
    void aSecondServerOnTheSameFilesIsRefusedUntilTheFirstStops(String setting, String value) {
        String[] settings = {"dir", folder.toString(), setting, value};
        try (TestServer first = TestServer.start(settings)) {
            assertThatThrownBy(() -> TestServer.start("dir", folder + "/.", setting, value))
                    .hasMessageContaining("in use by another server");
            // That attempt must not have cost this process its lock.
            assertThatThrownBy(() -> ForkedServer.start("64m", settings))
                    .hasMessageContaining("in use by another server");
            assertThat(first.connect().call("SET", "k", "v")).isEqualTo(Resp.OK);
        }
        try (TestServer next = TestServer.start(settings)) {
            assertThat(next.connect().call("GET", "k").text()).isEqualTo("v");
        }
    }

    private TestServer start() {
        String log = logs.resolve("log").toString();
        return TestServer.start("dir", folder.toString(), "appendonly", "yes", "logfile", log);
    }

    private void assertRefused(Runnable start, String... causes) throws IOException {
        Map<Path, String> before = files();
        assertThatThrownBy(start::run).isInstanceOf(UncheckedIOException.class).hasMessageContainingAll(causes);
        assertThat(files()).isEqualTo(before);
    }

    private Map<Path, String> files() throws IOException {
        Map<Path, String> files = new HashMap<>();
        for (Path file : DataFiles.in(folder)) {
            files.put(file, Files.readString(file, ISO_8859_1));
        }
        return files;
    }

    private void writeLog(String commands) throws IOException {
        write(FIRST, commands);
        write(DataFiles.MANIFEST, FIRST_LINE);
    }

    private void write(String name, String bytes) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.writeString(folder.resolve(name), bytes, ISO_8859_1);
    }

    private String read(String name) throws IOException {
        return Files.readString(folder.resolve(name), ISO_8859_1);
    }

    private static String log(String... commands) {
        StringBuilder bytes = new StringBuilder();
        for (String command : commands) {
            bytes.append(new String(RespClient.encode((Object[]) command.split(" ")), ISO_8859_1));
        }
        return bytes.toString();
    }
}
