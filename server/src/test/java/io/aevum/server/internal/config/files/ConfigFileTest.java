package io.aevum.server.internal.config.files;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.condition.OS.WINDOWS;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Directive;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.config.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
    @TempDir
    private Path folder;

    @Test
    void readsUnitsQuotesAndDirectivesThatAccumulate() throws IOException {
        Config config = load("""
                  # it's a comment
                MaxMemory 2GB
                hash-max-ziplist-value\t1k
                requirepass "a b\\x41\\n"
                client-output-buffer-limit normal 1 2 3
                client-output-buffer-limit replica 4 5 6
                user a on
                user b '>x y'
                """);

        assertThat(config.get(Settings.MAXMEMORY)).isEqualTo(2L << 30);
        assertThat(config.get(Settings.HASH_MAX_LISTPACK_VALUE)).isEqualTo(1000);
        assertThat(config.get(Settings.REQUIREPASS)).isEqualTo("a bA\n");
        assertThat(config.text(Settings.CLIENT_OUTPUT_BUFFER_LIMIT))
                .isEqualTo("normal 1 2 3 slave 4 5 6 pubsub 33554432 8388608 60");
        assertThat(config.declaredUsers()).containsExactly(List.of("a", "on"), List.of("b", ">x y"));
    }

    @Test
    void flagsOverruleStandardInputWhichOverrulesTheFile() throws IOException {
        Path file = write("redis.conf", "hz 1\ntimeout 1\nport 1\nsave 900 1\n");
        Config config = CommandLine.parse(
                List.of(file.toString(), "--save", "--hz 3", "--requirepass", "--x", "-"),
                new ByteArrayInputStream("hz 2\ntimeout 2".getBytes(UTF_8)));

        assertThat(List.of(Settings.PORT, Settings.TIMEOUT, Settings.HZ))
                .map(config::text)
                .containsExactly("1", "2", "3");
        assertThat(config.get(Settings.REQUIREPASS)).isEqualTo("--x");
        assertThat(config.text(Settings.SAVE)).isEmpty();
    }

    @Test
    void savePointsReplaceTheDefaultAndThenAddUpUntilCleared() throws IOException {
        assertThat(load("save 900 1\nsave 60 5 30 7\n").text(Settings.SAVE)).isEqualTo("900 1 60 5 30 7");
        assertThat(load("save 900 1\nsave \"\"\nsave 60 5\n").text(Settings.SAVE))
                .isEqualTo("60 5");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            port 70000                      | bad value "70000" for port
            hz 10 # ten                     | a comment needs a line of its own
            prot 1                          | no setting named "prot"
            databases 100000                | between 1 and 16384
            save 900                        | Invalid save parameters
            dbfilename a/b.rdb              | dbfilename
            shutdown-on-sigterm save nosave | SAVE and NOSAVE
            slaveof primary 65536           | replicaof: Invalid master port
            syslog-enabled yes              | does not write to syslog
            tls-ciphers HIGH                | tls-ciphers
            include missing.conf            | missing.conf: No such file
            logfile "a\\x00"                | must be a path
            rename-command A B hunter2      | takes a command and its new name
            masterauth hunter2 hunter2      | masterauth
            requirepass "hunter2            | quote is left open
            requirepass hunter2 hunter2     | takes one value
            requirepass=hunter2             | "requirepass" followed by "="
            hunter2                         | one unknown word
            """)
    void anErrorNamesFileLineAndCauseButNoSecret(String line, String cause) {
        assertThatThrownBy(() -> load("# first\n\n" + line + "\n"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("redis.conf, line 3: ", cause)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void aRewriteRecordsTheRoleAsRedisReadsIt() throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "hz 20\nslaveof old 6379\n");
        Config config = load(file);

        config.set(Settings.REPLICAOF, Optional.of(new HostAndPort("::1", 6380)));
        ConfigRewrite.save(config, file);
        assertThat(load(file).text(Settings.REPLICAOF)).isEqualTo("::1 6380");

        config.set(Settings.REPLICAOF, Optional.empty());
        ConfigRewrite.save(config, file);
        assertThat(Files.readString(file)).contains("hz 20").doesNotContain("replicaof", "slaveof");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aMarkedFileWithWindowsLineEndsIsReadAndRewrittenAsSuch(String encoding) throws IOException {
        Charset charset = Charset.forName(encoding);
        Path file = Files.writeString(folder.resolve("redis.conf"), "\uFEFFHZ 20\r\n# é\r\nrequirepass é\r\n", charset);
        Config config = load(file);
        assertThat(config.get(Settings.HZ)).isEqualTo(20);
        assertThat(config.get(Settings.REQUIREPASS)).isEqualTo(Text.encode("é"));

        rewrite(config, "hz", "30");

        assertThat(Files.readString(file, charset)).isEqualTo("\uFEFFhz 30\r\n# é\r\nrequirepass é\r\n");
    }

    @Test
    void unmarkedUtf16IsRefusedWithTheRemedy() throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "hz 20\n", UTF_16LE);

        assertThatThrownBy(() -> load(file)).hasMessageContaining("save it as UTF-8");
    }

    @Test
    void includesAreReadInPlaceAndInTheOrderOfTheirNames() throws IOException {
        write("conf.d/2.conf", "hz 2\ntimeout 2");
        write("conf.d/1.conf", "hz 1\nport 1");
        write("conf.d/.hidden.conf", "nonsense");

        Config config = load(inFolder() + "port 9\ninclude con*/*.conf\ninclude none/*.conf\ntimeout 9\n");

        assertThat(List.of(Settings.PORT, Settings.HZ, Settings.TIMEOUT))
                .map(config::text)
                .containsExactly("1", "2", "9");
    }

    @Test
    void aCycleOfIncludesIsRefused() throws IOException {
        write("other.conf", "\ninclude ./redis.conf");

        assertThatThrownBy(() -> load(inFolder() + "include other.conf"))
                .hasMessageContainingAll("other.conf, line 2", "includes itself");
    }

    @Test
    void rewriteChangesOnlyWhatDiffers() throws IOException {
        Config config = load("# Top\nhz 1\n\nMAXMEMORY 1gb\n# Users\nuser a on\nhz 2\nuser b on\n");
        config.rewriteUsersFrom(() -> List.of(List.of("c", "on", "~a b")));

        rewrite(config, "hz", "3");
        rewrite(config, "timeout", "4");
        rewrite(config, "notify-keyspace-events", "An");

        assertThat(Files.readString(config.file())).isEqualTo("""
                # Top
                hz 3

                MAXMEMORY 1gb
                # Users
                user c on "~a b"
                # Generated by CONFIG REWRITE
                timeout 4
                notify-keyspace-events An
                """);
    }

    @Test
    void aValueCannotForgeALine() throws IOException {
        Config config = load("");
        String forged = "x\"\nport 1\r'\0";

        rewrite(config, "requirepass", forged);
        rewrite(config, "bind", forged);

        Config reloaded = load(config.file());
        assertThat(reloaded.get(Settings.REQUIREPASS)).isEqualTo(forged);
        assertThat(reloaded.get(Settings.BIND)).isEqualTo(config.get(Settings.BIND));
        assertThat(reloaded.get(Settings.PORT)).isEqualTo(6379);
    }

    @Test
    void anIncludeDoesNotUndoARewrite() throws IOException {
        write("other.conf", "hz 50\nuser a on");
        Config config = load(inFolder() + "hz 20\ninclude other.conf\n");
        config.started(System.getLogger("test"));

        rewrite(config, "hz", "10");

        assertThat(load(config.file()).get(Settings.HZ)).isEqualTo(10);
        assertThat(load(config.file()).declaredUsers()).hasSize(1);
        config.rewriteUsersFrom(ArrayList::new);
        assertThatThrownBy(() -> rewrite(config, "hz", "11")).hasMessageContaining("included file");
    }

    @Test
    @DisabledOnOs(WINDOWS)
    void rewriteKeepsALinkAndPermissionsAndLeavesNothingBehind() throws IOException {
        Path real = write("real.conf", "hz 1\n");
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(folder.resolve("link.conf"), real);

        rewrite(load(link), "hz", "2");

        assertThat(link).isSymbolicLink();
        assertThat(real).hasContent("hz 2");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
                .isEqualTo("rw-r-----");
        assertThat(folder.toFile().list()).hasSize(2);
    }

    private String inFolder() {
        return new Directive("dir", List.of(Text.encode(folder.toString()))).toLine() + "\n";
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    private Config load(String text) throws IOException {
        return load(write("redis.conf", text));
    }

    private static Config load(Path file) {
        return CommandLine.parse(List.of(file.toString()), InputStream.nullInputStream());
    }

    private static void rewrite(Config config, String name, String value) throws IOException {
        config.apply(name, List.of(value));
        ConfigRewrite.save(config, config.file());
    }
}
