package io.aevum.server.internal.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.testing.Certificates;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Certificates and keys as people have them, and what is said about those that cannot be used. */
class TlsFilesTest {
    private static final String PASSWORD = "pässword";

    @TempDir
    private Path folder;

    @BeforeEach
    void copyFiles() throws IOException {
        for (String name : List.of("ca.crt", "ca.key", "ec.crt", "ec.key", "rsa.crt", "rsa.key")) {
            Files.copy(Certificates.file(name), folder.resolve(name));
        }
        Files.writeString(folder.resolve("password"), PASSWORD);
    }

    @ParameterizedTest
    @CsvSource({
        "rsa, pkcs8 -nocrypt -traditional, RSA PRIVATE KEY",
        "ec, ec, EC PRIVATE KEY",
        "ec, pkcs8 -topk8 -v2 aes-256-cbc -passout file:password, ENCRYPTED PRIVATE KEY",
        "rsa, pkcs8 -topk8 -v2 des3 -v2prf hmacWithSHA1 -passout file:password, ENCRYPTED PRIVATE KEY"
    })
    void keysAreReadInEachFormThatOpensslWrites(String name, String conversion, String label) throws IOException {
        openssl(conversion + " -in " + name + ".key -out converted.key");
        assertThat(folder.resolve("converted.key")).content().contains("BEGIN " + label);

        assertServes("tls-cert-file", name + ".crt", "tls-key-file", "converted.key", "tls-key-file-pass", PASSWORD);
    }

    @Test
    void aMissingOrWrongPasswordIsNamed() {
        openssl("pkcs8 -topk8 -v2 aes-256-cbc -passout file:password -in ec.key -out locked.key");

        assertRefused("tls-key-file-pass is not set", "tls-key-file", "locked.key");
        assertRefused("does not decrypt", "tls-key-file", "locked.key", "tls-key-file-pass", "wrong");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE"})
    void oneFileWithABomAndCrlfMayHoldKeyAndChain(String charset) throws IOException {
        String text =
                Files.readString(folder.resolve("ec.key")) + "\nnotes\n" + Files.readString(folder.resolve("ec.crt"));
        Files.writeString(folder.resolve("both.pem"), "\uFEFF" + text.replace("\n", "\r\n"), Charset.forName(charset));

        assertServes("tls-cert-file", "both.pem", "tls-key-file", "both.pem");
    }

    @Test
    void onlyTheHashedNamesOfAFolderAreTrusted() throws IOException {
        assertRefused("openssl rehash", "tls-ca-cert-file", "", "tls-ca-cert-dir", ".");

        Files.copy(folder.resolve("ca.crt"), folder.resolve("0123abcd.0"));
        assertServes("tls-ca-cert-file", "", "tls-ca-cert-dir", ".");
    }

    @ParameterizedTest
    @CsvSource({
        "tls-key-file, ca.key, ca.key: its key does not match",
        "tls-key-file, rsa.key, rsa.key: its key does not match",
        "tls-key-file, ec.crt, ec.crt: it holds no PEM private key",
        "tls-key-file, absent.key, absent.key: No such file",
        "tls-key-file, '', needs a tls-key-file",
        "tls-cert-file, ec.key, ec.key: it holds no PEM certificate",
        "tls-ca-cert-file, '', needs a tls-ca-cert-file",
        "tls-ca-cert-dir, ca.crt, ca.crt: Not a directory",
        "tls-protocols, SSLv3, SSLv3",
        "tls-ciphersuites, HIGH, HIGH"
    })
    void whatCannotBeUsedIsRefusedInOneLine(String setting, String value, String cause) {
        assertRefused(cause, setting, value);
    }

    @Test
    void aKeyThatIsCutShortIsRefused() throws IOException {
        List<String> lines = Files.readAllLines(folder.resolve("rsa.key"));
        lines.remove(2);
        Files.write(folder.resolve("short.key"), lines);
        Files.write(folder.resolve("open.key"), lines.subList(0, 3));

        assertRefused("short.key: its private key is damaged", "tls-key-file", "short.key");
        assertRefused("open.key: its PRIVATE KEY has no END line", "tls-key-file", "open.key");
    }

    private void openssl(String arguments) {
        Prerequisites.program("openssl");
        Program.Result result =
                Program.run(new ProcessBuilder(("openssl " + arguments).split(" ")).directory(folder.toFile()));
        assertThat(result.exitCode()).as(result.errors()).isZero();
    }

    private void assertServes(String... namesAndValues) throws IOException {
        int port = Program.freePort();
        try (TestServer server = start(port, namesAndValues);
                RespClient client = new RespClient(Certificates.secure(new Socket("127.0.0.1", port)))) {
            assertThat(client.call("SET", "k", "v")).isEqualTo(Resp.OK);
            assertThat(server.connect().call("GET", "k").text()).isEqualTo("v");
        }
    }

    private void assertRefused(String cause, String... namesAndValues) {
        assertThatThrownBy(() -> start(Program.freePort(), namesAndValues).close())
                .isInstanceOf(UncheckedIOException.class)
                .message()
                .contains(cause, namesAndValues[0].replace("-file", ""))
                .hasLineCount(1);
    }

    private TestServer start(int port, String... namesAndValues) {
        Map<String, String> settings = Certificates.settings(port, namesAndValues);
        settings.put("dir", folder.toString());
        return TestServer.start(settings);
    }
}
