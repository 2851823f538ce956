package io.aevum.server.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.internal.config.Setting.Support;
import io.aevum.server.internal.config.Setting.Trait;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SettingsTest {
    private static final Pattern CODE = Pattern.compile("`([^`]+)`");

    @ParameterizedTest
    @EnumSource
    void everySettingOfEachOracleIsKnown(OracleRelease release) {
        Prerequisites.oracle(release);
        try (Oracle oracle = Oracle.start(release);
                TestServer server = TestServer.start()) {
            assertThat(everything(server.connect()).keySet())
                    .containsAll(everything(oracle.connect()).keySet());
        }
    }

    @Test
    void theDefaultsAreThoseOfRedis() {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        Config config = new Config();
        try (Oracle oracle = Oracle.start(OracleRelease.REDIS_8_8)) {
            Map<String, String> theirs = everything(oracle.connect());
            // The test kit gives these.
            theirs.keySet().removeAll(Set.of("bind", "dir", "port"));
            theirs.put("save", "3600 1 300 100 60 10000");

            theirs.forEach((name, value) ->
                    assertThat(config.text(Settings.find(name))).as(name).isEqualTo(value));
        }
    }

    @Test
    void everySettingAnswersABadValueAsTheOracleDoes() {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        try (Oracle oracle = Oracle.start(OracleRelease.REDIS_8_8);
                TestServer server = TestServer.start()) {
            RespClient theirs = oracle.connect();
            RespClient ours = server.connect();
            SoftAssertions softly = new SoftAssertions();
            everything(theirs).forEach((name, value) -> {
                // Any text is a password or a host to look up, and Aevum has released a wider range of samples.
                if (name.matches("requirepass|bind|cluster-announce-(hostname|human-nodename|ip)|maxmemory-samples")) {
                    return;
                }
                for (String bad : List.of("z z z", "-99999999999")) {
                    Resp expected = theirs.call("CONFIG", "SET", name, bad);
                    if (!expected.equals(Resp.OK)) {
                        softly.assertThat(ours.call("CONFIG", "SET", name, bad))
                                .as(name)
                                .isEqualTo(expected);
                    }
                }
            });
            softly.assertAll();
        }
    }

    @Test
    void theManualListsEachSettingUnderWhatBecomesOfIt() throws IOException {
        assertThat(rows("Settings that take effect")
                        .map(row -> List.of(row[1].strip(), row[2].strip(), row[3].strip())))
                .containsExactlyInAnyOrderElementsOf(
                        settings(Support.EFFECTIVE).map(SettingsTest::row).toList());
        assertThat(rows("Settings that are refused").flatMap(row -> names(row[1])))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(names(Support.REFUSED), RefusedSettings.DIRECTIVES.keySet().stream())
                                .toList());
        assertThat(rows("Settings that have no effect").flatMap(row -> names(row[1])))
                .containsExactlyInAnyOrderElementsOf(names(Support.IGNORED).toList());
    }

    @Test
    void aWatcherIsToldOnceAndAgainWhenAnotherFails() {
        Config config = new Config();
        List<String> seen = new ArrayList<>();
        config.onChange(
                List.of(Settings.HZ, Settings.TIMEOUT),
                () -> seen.add(config.text(Settings.HZ) + " " + config.text(Settings.TIMEOUT)));
        config.onChange(List.of(Settings.PORT), () -> {
            if (config.get(Settings.PORT) == 1) {
                throw new ConfigException("taken");
            }
        });
        ConfigUpdate update = new ConfigUpdate(config, false);
        update.add("hz", "20");
        update.add("timeout", "5");
        update.add("port", "1");

        assertThatThrownBy(() -> update.commit(System.getLogger("test")))
                .hasMessage("CONFIG SET failed (possibly related to argument 'port') - taken");

        assertThat(seen).containsExactly("20 5", "10 0");
        assertThat(config.get(Settings.PORT)).isEqualTo(6379);
    }

    @Test
    void aProtectedSettingChangesWhereTheConfigAllowsIt() throws IOException {
        try (TestServer server = TestServer.start("enable-protected-configs", "local")) {
            Path inner = Files.createDirectory(server.folder().resolve("inner"));
            RespClient client = server.connect();

            assertThat(client.call("CONFIG", "SET", "dir", "inner", "dbfilename", "a.rdb"))
                    .isEqualTo(Resp.OK);

            assertThat(everything(client))
                    .containsEntry("dir", inner.toRealPath().toString())
                    .containsEntry("dbfilename", "a.rdb");
        }
    }

    private static Map<String, String> everything(RespClient client) {
        List<String> words = client.call("CONFIG", "GET", "*").texts();
        Map<String, String> values = new TreeMap<>();
        for (int i = 0; i < words.size(); i += 2) {
            values.put(words.get(i), words.get(i + 1));
        }
        return values;
    }

    private static List<String> row(Setting<?> setting) {
        String names = setting.names().stream().map(name -> "`" + name + "`").collect(Collectors.joining(", "));
        String value = setting.defaultText().isEmpty() ? "" : "`" + setting.defaultText() + "`";
        return List.of(
                names, value, setting.is(Trait.IMMUTABLE) ? "no" : setting.is(Trait.PROTECTED) ? "protected" : "yes");
    }

    private static Stream<String[]> rows(String heading) throws IOException {
        return Files.readAllLines(Path.of("../docs/configuration.md")).stream()
                .dropWhile(line -> !line.equals("## " + heading))
                .skip(1)
                .takeWhile(line -> !line.startsWith("## "))
                .filter(line -> line.startsWith("| `"))
                .map(line -> line.split("\\|"));
    }

    private static Stream<Setting<?>> settings(Support support) {
        return Settings.all().stream().filter(setting -> setting.support() == support);
    }

    private static Stream<String> names(Support support) {
        return settings(support).flatMap(setting -> setting.names().stream());
    }

    private static Stream<String> names(String cell) {
        return CODE.matcher(cell).results().map(match -> match.group(1));
    }
}
