package io.aevum.core;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** TLS between two connections, and between a connection and OpenSSL. */
@Tag(TestCertificates.STARTS_PROGRAMS)
public abstract class TlsContract extends ConnectionFixture {
    private final Tls tls = Tls.of(TestCertificates.CONTEXT);
    private final List<String> serverLog = new ArrayList<>();

    private final ConnectionHandler client = new Logging((c, input) -> log.add(take(input, input.remaining()))) {
        @Override
        public void onOpen(Connection from) {
            log.add(agreed(from));
        }
    };

    private final ConnectionHandler echo = new ConnectionHandler() {
        @Override
        public void onOpen(Connection from) {
            serverLog.add(agreed(from));
        }

        @Override
        public void onInput(Connection from, ByteBuffer input) {
            from.write(input);
        }

        @Override
        public void onClose(Connection from, @Nullable Throwable cause) {
            serverLog.add(cause == null ? "close" : cause.getClass().getSimpleName());
        }
    };

    @ParameterizedTest
    @ValueSource(strings = {"localhost", "other.test"})
    void theNameChoosesTheCertificateAndTheProtocolIsAgreed(String host) throws Exception {
        int port = serve(tls.withApplicationProtocols("h2", "http/1.1"), echo);
        connection = connector(tls.withApplicationProtocols("spdy", "http/1.1")).connect(host, port, client);
        connection.write(bytes("hello"));
        connection.shutdownOutput();
        turnUntil(() -> log.contains("close"));
        String agreed = "TLSv1.3 " + host + " http/1.1";
        assertThat(log).containsExactly(agreed, "hello", "end", "close");
        assertThat(serverLog).containsExactly(agreed, "close");
        assertThat(closeCause).isNull();
        TlsStream stream = (TlsStream) connection.stream();
        assertThat(stream.session().getPeerPrincipal().getName()).isEqualTo("CN=" + host);
        assertThat(stream.receivedCloseNotify()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"wrong.test", "wrong", "127.0.0.9"})
    void aCertificateForAnotherHostIsRefusedUnlessTheCheckIsTurnedOff(String host) throws Exception {
        int port = serve(tls, echo);
        connector(tls).connect(host, port, client).write(bytes("secret"));
        turnUntil(() -> !log.isEmpty() && !serverLog.isEmpty());
        assertThat(log).containsExactly("close");
        assertThat(closeCause).isInstanceOf(SSLHandshakeException.class).hasMessageContaining(host);

        Tls unchecked = tls.withParameters(parameters -> parameters.setEndpointIdentificationAlgorithm(""));
        connector(unchecked).connect(host, port, client).write(bytes("hello"));
        turnUntil(() -> log.contains("hello"));
    }

    @Test
    void aCertificateThatIsNotTrustedIsRefused() throws Exception {
        connector(Tls.of(SSLContext.getDefault())).connect("localhost", serve(tls, echo), client);
        turnUntil(() -> !log.isEmpty());
        assertThat(log).containsExactly("close");
        assertThat(closeCause).isInstanceOf(IOException.class).hasMessageStartingWith("TLS failed with");
    }

    @Test
    void theTimeoutCoversTheHandshake() throws Exception {
        Listener mute = closeLater(backend().sockets().listen(ANY_PORT, 1));
        Connector.on(loop).withTls(tls).withTimeout(Duration.ofSeconds(1)).connect(mute.localAddress(), client);
        turns(2);
        assertThat(receive(accept(mute), 1)).as("a handshake record").containsExactly(22);
        assertSleeps();
        advanceMillis(1000);
        turn();
        assertThat(closeCause).isInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void theHandshakeGoesOnWhileOutputHoldsReadingBack() throws Exception {
        pair = pair();
        Connection server = Connection.open(loop, tls.server(pair.near()), ECHO);
        server.writeShared(FLOOD, 0, 2 << 20);
        ByteBuffer received = ByteBuffer.allocate((2 << 20) + 1);
        Connection.open(loop, tls.client(pair.far(), "localhost", 0), (c, input) -> received.put(input))
                .write(FLOOD, 2 << 20, 1);
        turnUntil(() -> !received.hasRemaining());
        assertThat(received.flip().equals(ByteBuffer.wrap(FLOOD, 0, received.limit())))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPeerThatHangsUpIsToldFromOneThatEndsProperly(boolean inARecord) throws Exception {
        pair = pair();
        connection = Connection.open(loop, tls.server(pair.near()), client);
        TlsStream peer = tls.client(pair.far(), "localhost", 0);
        ByteBuffer whole = bytes("whole");
        turnUntil(() -> peer.read(ByteBuffer.allocate(1)) == 0 && peer.write(whole) > 0);
        pair.far().write(ByteBuffer.wrap(new byte[] {23, 3, 3}, 0, inARecord ? 3 : 0));
        pair.far().shutdownOutput();
        turnUntil(() -> log.contains("close"));
        assertThat(log).contains("whole");
        assertThat(closeCause instanceof EOFException).isEqualTo(inARecord);
        assertThat(((TlsStream) connection.stream()).receivedCloseNotify()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.2", "1.3"})
    void servesOpenSslsClient(String version) throws Exception {
        int port = serve(tls.withApplicationProtocols("echo"), echo);
        Process openssl = openssl("s_client -quiet -no_ign_eof -verify_return_error -verify_hostname localhost"
                + " -servername localhost -alpn echo -connect 127.0.0.1:" + port + " -tls" + version.replace('.', '_'));
        openssl.getOutputStream().write("hello\n".getBytes(US_ASCII));
        openssl.getOutputStream().flush();
        Future<String> answer = onOtherThread(openssl.inputReader()::readLine);
        turnUntil(answer::isDone);
        assertThat(answer.get()).isEqualTo("hello");
        openssl.getOutputStream().close();
        turnUntil(() -> serverLog.size() == 2);
        assertThat(serverLog).containsExactly("TLSv" + version + " localhost echo", "close");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.2", "1.3"})
    void talksToOpenSslsServer(String version) throws Exception {
        Process openssl =
                openssl("s_server -rev -naccept 1 -alpn rev -accept 127.0.0.1:0 -tls" + version.replace('.', '_'));
        BufferedReader output = openssl.inputReader();
        String accepting = resultOf(onOtherThread(() -> output.lines()
                .filter(line -> line.startsWith("ACCEPT"))
                .findFirst()
                .orElseThrow()));
        int port = Integer.parseInt(accepting.substring(accepting.lastIndexOf(':') + 1));
        connection = connector(tls.withApplicationProtocols("rev")).connect("localhost", port, client);
        connection.write(bytes("hello\n"));
        turnUntil(() -> log.size() == 2 || log.contains("close"));
        connection.closeAfterFlush();
        turnUntil(() -> log.contains("close"));
        assertThat(log).containsExactly("TLSv" + version + " localhost rev", "olleh\n", "close");
        assertThat(closeCause).isNull();
    }

    private Process openssl(String arguments) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(("openssl " + arguments).split(" "));
        String pem = TestCertificates.PEM.toString();
        builder.command().addAll(List.of("-CAfile", pem, "-cert", pem));
        try {
            Process process =
                    builder.redirectError(ProcessBuilder.Redirect.DISCARD).start();
            closeLater((AutoCloseable) process::destroyForcibly);
            return process;
        } catch (IOException notInstalled) {
            assumeTrue("true".equals(System.getenv("CI")), "openssl is not installed");
            throw notInstalled;
        }
    }

    private int serve(Tls secure, ConnectionHandler handler) throws IOException {
        Acceptor acceptor = Acceptor.open(
                loop, List.of(ANY_PORT), 8, socket -> Connection.open(loop, secure.server(socket), handler));
        return ((InetSocketAddress) acceptor.addresses().get(0)).getPort();
    }

    /** Every host is this one. */
    private Connector connector(Tls secure) {
        return Connector.on(loop).withTls(secure).withResolver(host -> new InetAddress[] {ANY_PORT.getAddress()});
    }

    private static String agreed(Connection connection) {
        TlsStream stream = (TlsStream) connection.stream();
        return stream.session().getProtocol() + " " + stream.serverName() + " " + stream.applicationProtocol();
    }
}
