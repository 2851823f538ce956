package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Connecting by name or address. */
public abstract class ConnectorContract extends ConnectionFixture {
    private final ConnectionHandler client = new Logging((c, input) -> log.add(take(input, input.remaining()))) {
        @Override
        public void onOpen(Connection from) {
            log.add("open");
        }
    };

    @Test
    void whatIsWrittenAndEndedBeforeTheConnectionIsMadeWaitsForIt(@TempDir Path folder) throws Exception {
        InetSocketAddress port = (InetSocketAddress) echoOn(ANY_PORT);
        List<SocketAddress> addresses = List.of(
                port,
                InetSocketAddress.createUnresolved("localhost", port.getPort()),
                echoOn(UnixDomainSocketAddress.of(folder.resolve("s"))));
        for (SocketAddress address : addresses) {
            log.clear();
            connection = Connector.on(loop).connect(address, client);
            connection.write(bytes("early"));
            connection.shutdownOutput();
            assertThat(log).isEmpty();
            turnUntil(() -> log.contains("close"));
            assertThat(log).containsExactly("open", "early", "end", "close");
            assertThat(closeCause).isNull();
        }
    }

    @Test
    void anOpenConnectionOutlivesTheTimeout() throws Exception {
        connection = Connector.on(loop).connect(echoOn(ANY_PORT), client);
        turnUntil(() -> log.contains("open"));
        advanceMillis(60_000);
        turns(2);
        assertThat(connection.isOpen()).isTrue();
        assertSleeps();
    }

    @Test
    void aFailureComesLaterAndNamesItsCause(@TempDir Path folder) throws Exception {
        SocketAddress deaf = deafAddress();
        assertThat(failureOf(Connector.on(loop).connect(deaf, client))).isInstanceOf(ConnectException.class);
        assertThat(connection.stream().remoteAddress()).isEqualTo(deaf);
        assertThat(failureOf(Connector.on(loop).connect(UnixDomainSocketAddress.of(folder.resolve("no")), client)))
                .isInstanceOf(IOException.class);
        Connector lost = Connector.on(loop).withResolver(host -> {
            throw new UnknownHostException(host);
        });
        assertThat(failureOf(lost.connect("nowhere", 1, client))).isInstanceOf(UnknownHostException.class);
    }

    @Test
    void aSlowLookUpHoldsUpNeitherTheLoopNorTheTimeout() throws Exception {
        CompletableFuture<InetAddress[]> answer = new CompletableFuture<>();
        closeLater((AutoCloseable) () -> answer.complete(new InetAddress[0]));
        Connector connector = Connector.on(loop).withTimeout(Duration.ofSeconds(2));
        Connection slow = connector.withResolver(host -> answer.join()).connect("slow", 1, client);
        advanceMillis(1999);
        turns(2);
        assertThat(slow.isOpen()).isTrue();
        advanceMillis(1);
        assertThat(failureOf(slow))
                .isInstanceOf(SocketTimeoutException.class)
                .hasMessage("connecting to slow:1 took more than 2000 ms");
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "it needs several loopback addresses")
    void eachAddressIsTriedAndASilentOneGetsOnlyItsShareOfTheTime() throws Exception {
        int port = ((InetSocketAddress) echoOn(new InetSocketAddress("127.0.0.3", 0))).getPort();
        silence(new InetSocketAddress("127.0.0.2", port));
        InetAddress[] found = {
            InetAddress.getByName("127.0.0.4"), InetAddress.getByName("127.0.0.2"), InetAddress.getByName("127.0.0.3")
        };
        connection = Connector.on(loop).withResolver(host -> found).connect("several", port, client);
        turnUntil(() -> spy.connects == 2);
        advanceMillis(14_999);
        turns(3);
        assertThat(spy.connects).isEqualTo(2);
        advanceMillis(1);
        turnUntil(() -> !log.isEmpty());
        assertThat(log).containsExactly("open");
        assertThat(connection.stream().remoteAddress()).isEqualTo(new InetSocketAddress("127.0.0.3", port));
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "it needs a full backlog to be silent")
    void closingGivesAnAttemptUpAndLeavesNothingBehind() throws Exception {
        connection = Connector.on(loop).connect(silence(ANY_PORT), client);
        turns(3);
        spy.changes.clear();
        connection.close();
        assertThat(spy.changes).containsExactly("DEL");
        advanceMillis(60_000);
        assertThat(turn()).isZero();
        assertThat(log).containsExactly("close");
        assertThat(closeCause).isNull();
    }

    @Test
    void aLocalAddressThatCannotBeHadIsTheCause() throws Exception {
        InetSocketAddress taken = (InetSocketAddress) echoOn(ANY_PORT);
        for (InetSocketAddress local : List.of(taken, new InetSocketAddress("::1", 0))) {
            Connector connector = Connector.on(loop).withOptions(SocketOptions.DEFAULT.withLocalAddress(local));
            assertThat(failureOf(connector.connect(taken, client))).isInstanceOf(BindException.class);
        }
    }

    private Throwable failureOf(Connection attempt) throws Exception {
        connection = attempt;
        assertThat(log).isEmpty();
        turnUntil(() -> !log.isEmpty());
        assertThat(log).containsExactly("close");
        log.clear();
        return closeCause;
    }

    private SocketAddress echoOn(SocketAddress address) throws IOException {
        return Acceptor.open(loop, List.of(address), 8, stream -> Connection.open(loop, stream, ECHO))
                .addresses()
                .get(0);
    }

    /** Linux does not answer for a listener whose backlog is full. */
    private SocketAddress silence(SocketAddress address) throws IOException {
        SocketAddress bound = closeLater(backend().sockets().listen(address, 1)).localAddress();
        for (int i = 0; i < 4; i++) {
            closeLater(backend().sockets().connect(bound));
        }
        return bound;
    }
}
