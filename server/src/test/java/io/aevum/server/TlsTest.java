package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Certificates;
import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Random;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The TLS port, as the JDK's sockets and redis-cli see it. */
class TlsTest {
    private int port;

    @OnEachBackend
    void aPipelineIsAnsweredInOrder(String backend) throws IOException {
        try (TestServer server = start("backend", backend)) {
            for (String protocol : new String[] {"TLSv1.2", "TLSv1.3"}) {
                try (RespClient client = new RespClient(connect(protocol))) {
                    client.sendRaw(("INCR " + protocol + "\r\n").repeat(20_000));
                    for (int i = 1; i <= 20_000; i++) {
                        assertThat(client.read().integer()).isEqualTo(i);
                    }
                }
            }
            assertThat(server.connect().call("GET", "TLSv1.3").text()).isEqualTo("20000");
        }
    }

    @OnEachBackend
    void aSlowReaderGetsAllOfALargeValueBeforeQuitCloses(String backend) throws IOException {
        byte[] value = new byte[8 * 1024 * 1024];
        new Random(1).nextBytes(value);
        try (TestServer server = start("backend", backend);
                Socket socket = new Socket()) {
            socket.setReceiveBufferSize(32 * 1024);
            socket.connect(new InetSocketAddress("127.0.0.1", port));
            RespClient slow = new RespClient(Certificates.secure(socket));
            assertThat(slow.call("SET", "large", value)).isEqualTo(Resp.OK);

            slow.sendRaw("GET large\r\nSET asked yes\r\nQUIT\r\n");
            RespClient other = server.connect();
            await().atMost(RespClient.PATIENCE)
                    .until(() -> other.call("EXISTS", "asked").integer() == 1);

            assertThat(Arrays.mismatch(slow.read().bytes(), value)).isEqualTo(-1);
            assertThat(slow.read()).isEqualTo(Resp.OK);
            assertThat(slow.read()).isEqualTo(Resp.OK);
            assertThat(slow.read()).isEqualTo(Resp.CLOSED);
        }
    }

    @OnEachBackend
    void recordsAndCloseNotifyInOneSegmentAreAllServed(String backend) throws IOException {
        try (TestServer server = start("backend", backend);
                CorkedSocket socket = new CorkedSocket(port)) {
            SSLSocket secure = Certificates.secure(socket);
            RespClient client = new RespClient(secure);
            assertThat(client.call("PING")).isEqualTo(Resp.PONG);

            socket.corked = true;
            for (int i = 0; i < 200; i++) {
                client.send("INCR", "n");
            }
            secure.shutdownOutput();
            socket.uncork();

            for (int i = 1; i <= 200; i++) {
                assertThat(client.read().integer()).isEqualTo(i);
            }
            assertThat(client.read()).isEqualTo(Resp.CLOSED);
            assertThat(server.connect().call("GET", "n").text()).isEqualTo("200");
        }
    }

    @OnEachBackend
    void clientsThatStallOrDoNotSpeakTlsHarmNobody(String backend) throws IOException {
        try (TestServer server = start("backend", backend);
                RespClient stalled = RespClient.connect(port)) {
            stalled.sendRaw("\026\003\001\002\000\001");
            for (String input : new String[] {"SET plain yes\r\n", "\026\003\003\000\004\001\000\000\000"}) {
                try (Socket socket = new Socket("127.0.0.1", port)) {
                    socket.setSoTimeout((int) RespClient.PATIENCE.toMillis());
                    socket.getOutputStream().write(input.getBytes(StandardCharsets.ISO_8859_1));
                    assertThat(socket.getInputStream().readAllBytes())
                            .as("an alert")
                            .startsWith(21);
                }
            }
            try (RespClient client = new RespClient(connect("TLSv1.3"))) {
                assertThat(client.call("GET", "plain")).isEqualTo(Resp.NIL);
            }

            stalled.shutdownOutput();
            RespClient plain = server.connect();
            await().atMost(RespClient.PATIENCE).until(() -> plain.info("connected_clients"), "1"::equals);
        }
    }

    @OnEachBackend
    void newKeysAreGrantedButRenegotiationIsNot(String backend) throws IOException {
        try (TestServer server = start("backend", backend);
                SSLSocket modern = connect("TLSv1.3");
                SSLSocket old = connect("TLSv1.2")) {
            RespClient updating = new RespClient(modern);
            RespClient renegotiating = new RespClient(old);
            assertThat(updating.call("PING")).isEqualTo(Resp.PONG);
            assertThat(renegotiating.call("PING")).isEqualTo(Resp.PONG);

            modern.startHandshake();
            old.startHandshake();

            RespClient plain = server.connect();
            await().atMost(RespClient.PATIENCE).until(() -> plain.info("connected_clients"), "2"::equals);
            assertThat(updating.call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @ParameterizedTest
    @CsvSource({"yes, ec, true", "yes, '', false", "optional, ec, true", "optional, '', true", "no, '', true"})
    void tlsAuthClientsDecidesWhoNeedsACertificate(String mode, String name, boolean admitted) throws IOException {
        try (TestServer server = start("tls-auth-clients", mode)) {
            assertThat(isServed(Certificates.client(name))).isEqualTo(admitted);
            assertThat(server.connect().call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @Test
    void protocolsAndSuitesFollowTheirSettings() throws IOException {
        String suites = "TLS_CHACHA20_POLY1305_SHA256:TLS_AES_256_GCM_SHA384";
        try (TestServer server = start("tls-protocols", "tlsv1.3", "tls-ciphersuites", suites)) {
            try (SSLSocket old = connect("TLSv1.2")) {
                assertThatThrownBy(old::startHandshake).isInstanceOf(IOException.class);
            }
            assertThat(negotiatedSuite()).isEqualTo("TLS_AES_256_GCM_SHA384");

            assertThat(server.connect().call("CONFIG", "SET", "tls-prefer-server-ciphers", "yes"))
                    .isEqualTo(Resp.OK);

            assertThat(negotiatedSuite()).isEqualTo("TLS_CHACHA20_POLY1305_SHA256");
        }
    }

    @Test
    void configSetReadsARenewedCertificateAndKeepsTheOldOneOnFailure(@TempDir Path folder) throws IOException {
        Path certificate = Files.copy(Certificates.file("ec.crt"), folder.resolve("server.crt"));
        Path key = Files.copy(Certificates.file("ec.key"), folder.resolve("server.key"));
        try (TestServer server = start("tls-cert-file", certificate.toString(), "tls-key-file", key.toString());
                RespClient earlier = new RespClient(connect("TLSv1.3"))) {
            Files.copy(Certificates.file("rsa.crt"), certificate, StandardCopyOption.REPLACE_EXISTING);
            assertThat(earlier.call("CONFIG", "SET", "tls-cert-file", certificate.toString())
                            .error())
                    .endsWith("'tls-cert-file') - Unable to update TLS configuration. Check server logs.");
            assertThat(serverName()).isEqualTo("CN=ec");

            Files.copy(Certificates.file("rsa.key"), key, StandardCopyOption.REPLACE_EXISTING);
            assertThat(server.connect().call("CONFIG", "SET", "tls-cert-file", certificate.toString()))
                    .isEqualTo(Resp.OK);

            assertThat(serverName()).isEqualTo("CN=rsa");
            assertThat(earlier.call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @Test
    void configSetTurnsTheTlsPortOnAndOff() throws IOException {
        try (TestServer server = start("tls-port", "0")) {
            RespClient admin = server.connect();
            assertThat(admin.call("CONFIG", "SET", "tls-port", port)).isEqualTo(Resp.OK);
            assertThat(isServed(Certificates.client("ec"))).isTrue();

            assertThat(admin.call("CONFIG", "SET", "tls-port", 0)).isEqualTo(Resp.OK);
            await().atMost(RespClient.PATIENCE).until(() -> !isServed(Certificates.client("ec")));
        }
    }

    @Test
    void redisCliIsServedOnlyWithACertificateFromTheAuthority() {
        Prerequisites.program("redis-cli");
        try (TestServer server = start()) {
            assertThat(incrementWithRedisCli("ec")).isEqualTo(new Program.Result(0, "1\n", ""));
            assertThat(incrementWithRedisCli("rsa").exitCode()).isEqualTo(1);

            RespClient plain = server.connect();
            assertThat(plain.call("CONFIG", "SET", "tls-auth-clients", "optional"))
                    .isEqualTo(Resp.OK);
            assertThat(incrementWithRedisCli("rsa").exitCode()).isEqualTo(1);
            assertThat(plain.call("GET", "n").text()).isEqualTo("1");
        }
    }

    private Program.Result incrementWithRedisCli(String name) {
        String arguments = "redis-cli -h 127.0.0.1 -p %d --tls --cacert ca.crt --cert %s.crt --key %2$s.key INCR n";
        return Program.run(new ProcessBuilder(arguments.formatted(port, name).split(" "))
                .directory(Certificates.file("").toFile()));
    }

    private TestServer start(String... namesAndValues) {
        port = Program.freePort();
        return TestServer.start(Certificates.settings(port, namesAndValues));
    }

    private SSLSocket connect(String protocol) throws IOException {
        SSLSocket socket = Certificates.secure(new Socket("127.0.0.1", port));
        socket.setSoTimeout((int) RespClient.PATIENCE.toMillis());
        socket.setEnabledProtocols(new String[] {protocol});
        return socket;
    }

    private boolean isServed(SSLContext context) {
        try (RespClient client = new RespClient(context.getSocketFactory().createSocket("127.0.0.1", port))) {
            return client.call("PING").equals(Resp.PONG);
        } catch (IOException | UncheckedIOException refused) {
            return false;
        }
    }

    private String negotiatedSuite() throws IOException {
        try (SSLSocket socket = connect("TLSv1.3")) {
            return socket.getSession().getCipherSuite();
        }
    }

    private String serverName() throws IOException {
        try (SSLSocket socket = connect("TLSv1.3")) {
            return socket.getSession().getPeerPrincipal().getName();
        }
    }

    /** Can hold back what is written to send it in one piece, and never tells TCP that its output has ended. */
    private static final class CorkedSocket extends Socket {
        private final ByteArrayOutputStream held = new ByteArrayOutputStream();
        private boolean corked;

        CorkedSocket(int port) throws IOException {
            super("127.0.0.1", port);
        }

        @Override
        public OutputStream getOutputStream() throws IOException {
            OutputStream wire = super.getOutputStream();
            return new OutputStream() {
                @Override
                public void write(int value) throws IOException {
                    (corked ? held : wire).write(value);
                }

                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    (corked ? held : wire).write(bytes, offset, length);
                }
            };
        }

        @Override
        public void shutdownOutput() {
            // Only close_notify may tell the server.
        }

        void uncork() throws IOException {
            corked = false;
            held.writeTo(super.getOutputStream());
        }
    }
}
