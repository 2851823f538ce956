package io.aevum.server.internal.tls;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.Connection;
import io.aevum.core.EventLoop;
import io.aevum.core.Listener;
import io.aevum.core.Stream;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.testing.Certificates;
import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Timeout;

/** A TLS stream on a loop that the test turns by hand. */
@Timeout(60)
class TlsStreamTest {
    private static final long PATIENCE = RespClient.PATIENCE.toMillis();
    private static final int ALERT = 21;

    @OnEachBackend
    void outputBeforeTheHandshakeWaitsWithoutSpinningAndDelaysClosing(String backend) throws Exception {
        try (EventLoop loop = EventLoop.create(64, backend);
                Socket socket = new Socket()) {
            Stream stream = accept(loop, socket);
            Connection connection = Connection.open(loop, stream, (ignored, input) -> {});
            connection.write(ByteBuffer.wrap("early".getBytes(US_ASCII)));
            connection.closeAfterFlush();

            assertThat(loop.processEvents(EventLoop.ALL_EVENTS | EventLoop.DONT_WAIT))
                    .isZero();
            assertThat(loop.fileEvents(stream.fd())).isEqualTo(EventLoop.READABLE);

            SSLSocket secure = Certificates.secure(socket);
            secure.setEnabledProtocols(new String[] {"TLSv1.2"});
            Future<byte[]> received = inBackground(() -> {
                try {
                    return secure.getInputStream().readNBytes(5);
                } finally {
                    loop.stop();
                }
            });
            loop.run();

            assertThat(received.get()).asString(US_ASCII).isEqualTo("early");
            assertThat(socket.getInputStream().readAllBytes())
                    .as("close_notify")
                    .startsWith(ALERT);
        }
    }

    @OnEachBackend
    void inputThatDidNotFitIsKeptForTheNextReadOnAnyThread(String backend) throws Exception {
        try (EventLoop loop = EventLoop.create(64, backend);
                Socket socket = new Socket();
                Stream stream = accept(loop, socket)) {
            SSLSocket secure = Certificates.secure(socket);
            Future<SSLSocket> sent = inBackground(() -> {
                secure.getOutputStream().write("abcdef".getBytes(US_ASCII));
                return secure;
            });
            ByteBuffer first = ByteBuffer.allocate(2);
            while (stream.read(first) == 0) {
                assertThat(loop.await(stream.fd(), EventLoop.READABLE, PATIENCE))
                        .isEqualTo(EventLoop.READABLE);
            }
            sent.get();
            assertThat(stream.hasBufferedInput()).isTrue();

            ByteBuffer rest = ByteBuffer.allocate(4);
            assertThat(inBackground(() -> stream.read(rest)).get()).isEqualTo(4);

            assertThat(first.array()).asString(US_ASCII).isEqualTo("ab");
            assertThat(rest.array()).asString(US_ASCII).isEqualTo("cdef");
            assertThat(stream.hasBufferedInput()).isFalse();
        }
    }

    private static Stream accept(EventLoop loop, Socket client) throws IOException {
        Config config = new Config();
        Certificates.settings(1).forEach((name, value) -> config.apply(name, List.of(Text.encode(value))));
        try (Listener listener = loop.sockets().listen(new InetSocketAddress("127.0.0.1", 0), 1)) {
            client.connect(listener.localAddress());
            client.setSoTimeout((int) PATIENCE);
            loop.await(listener.fd(), EventLoop.READABLE, PATIENCE);
            return TlsContext.load(config, System.getLogger("test")).wrap(listener.accept());
        }
    }

    private static <T> Future<T> inBackground(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(task).start();
        return task;
    }
}
