package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Listening through an {@link Acceptor}. */
public abstract class AcceptorContract extends LoopFixture {
    private final List<Stream> accepted = new ArrayList<>();

    @Test
    void eachAddressIsBoundInOrderAndHandsOverItsConnections(@TempDir Path folder) throws Exception {
        SocketAddress file = UnixDomainSocketAddress.of(folder.resolve("s"));
        loop.resize(1);
        Acceptor acceptor = Acceptor.open(loop, List.of(ANY_PORT, file), 8, this::echo);
        assertThat(((InetSocketAddress) acceptor.addresses().get(0)).getPort()).isPositive();
        assertThat(acceptor.addresses()).hasSize(2).endsWith(file);
        for (SocketAddress address : acceptor.addresses()) {
            assertEchoes(connect(address));
        }
        acceptor.close();
    }

    @Test
    void oneEventAcceptsABurst() throws Exception {
        SocketAddress address = listen(this::keep);
        for (int i = 0; i < 20; i++) {
            connect(address);
        }
        spy.polls = 0;
        while (accepted.size() < 20) {
            loop.processEvents(ALL_EVENTS);
        }
        assertThat(spy.polls).isLessThan(10);
    }

    @Test
    void bindingIsAllOrNoneAndNamesTheAddress(@TempDir Path folder) throws Exception {
        InetSocketAddress taken = (InetSocketAddress) listen(this::keep);
        Path file = folder.resolve("s");
        spy.changes.clear();
        assertThatThrownBy(() -> Acceptor.open(loop, List.of(UnixDomainSocketAddress.of(file), taken), 8, this::keep))
                .isInstanceOf(BindException.class)
                .hasMessageContainingAll("cannot listen on", ":" + taken.getPort() + ": ");
        assertThat(file).doesNotExist();
        assertThat(spy.changes).containsExactly("ADD", "DEL");
    }

    @Test
    void closeFreesThePortAndSparesAcceptedConnections() throws Exception {
        Acceptor acceptor = Acceptor.open(loop, List.of(ANY_PORT), 8, this::echo);
        List<SocketAddress> addresses = acceptor.addresses();
        Stream client = connect(addresses.get(0));
        assertEchoes(client);
        acceptor.close();
        acceptor.close();
        assertEchoes(client);
        assertThat(Acceptor.open(loop, addresses, 8, this::echo).addresses()).isEqualTo(addresses);
    }

    @Test
    void closingTheLoopStopsListening() throws Exception {
        SocketAddress address = listen(this::keep);
        loop.close();
        assertThat(closeLater(backend().sockets().listen(address, 1)).localAddress())
                .isEqualTo(address);
    }

    @Test
    void theCallbackMayCloseTheAcceptor() throws Exception {
        AtomicReference<Acceptor> acceptor = new AtomicReference<>();
        acceptor.set(Acceptor.open(loop, List.of(ANY_PORT), 8, stream -> {
            keep(stream);
            acceptor.get().close();
        }));
        connect(acceptor.get().addresses().get(0));
        connect(acceptor.get().addresses().get(0));
        turnUntil(() -> !accepted.isEmpty());
        turn();
        assertThat(spy.accepts).isEqualTo(1);
    }

    @Test
    void aCallbackThatThrowsLosesItsStreamAndLeavesNothingRegistered() throws Exception {
        Deque<Consumer<Stream>> beforeThrowing = new ArrayDeque<>(
                List.of(this::keep, this::echo, stream -> loop.createFileEvent(stream.fd(), READABLE, IGNORE)));
        AtomicInteger fd = new AtomicInteger();
        SocketAddress address = listen(stream -> {
            fd.set(stream.fd());
            beforeThrowing.remove().accept(stream);
            throwing("broken").run();
        });
        while (!beforeThrowing.isEmpty()) {
            assertThat(receive(connect(address), 1)).isEmpty();
            assertThat(takeFailures()).containsExactly("broken");
            assertThat(loop.fileEvents(fd.get())).isEqualTo(NONE);
        }
    }

    @Test
    void aFailingAcceptIsLoggedOnceAndRetriedEvery100MsWithoutSpinning() throws Exception {
        LoggedLines logged = closeLater(new LoggedLines(Acceptor.class));
        Stream client = connect(listen(this::echo));
        spy.failAccepts = true;
        turnUntil(() -> spy.accepts == 1);
        for (int attempts = 1; attempts < 4; attempts++) {
            advanceMillis(99);
            turns(3);
            assertThat(spy.lastFiredCount).isZero();
            assertThat(spy.accepts).isEqualTo(attempts);
            advanceMillis(1);
            turns(2);
        }
        spy.failAccepts = false;
        advanceMillis(100);
        assertEchoes(client);
        assertThat(logged.lines).singleElement().asString().contains("Too many open files");
    }

    @Test
    void anAcceptorClosedWhileItWaitsToRetryStaysClosed() throws Exception {
        closeLater(new LoggedLines(Acceptor.class));
        Acceptor acceptor = Acceptor.open(loop, List.of(ANY_PORT), 8, this::keep);
        connect(acceptor.addresses().get(0));
        spy.failAccepts = true;
        turnUntil(() -> spy.accepts == 1);
        acceptor.close();
        spy.changes.clear();
        advanceMillis(100);
        turns(2);
        assertThat(spy.changes).isEmpty();
    }

    @Test
    void aPausedAcceptorLeavesConnectionsWaitingAndSleeps() throws Exception {
        AtomicReference<Acceptor> acceptor = new AtomicReference<>();
        acceptor.set(Acceptor.open(loop, List.of(ANY_PORT), 8, stream -> {
            keep(stream);
            acceptor.get().pause();
        }));
        connect(acceptor.get().addresses().get(0));
        connect(acceptor.get().addresses().get(0));
        turnUntil(() -> !accepted.isEmpty());
        assertSleeps();
        assertThat(accepted).hasSize(1);
        acceptor.get().resume();
        turnUntil(() -> accepted.size() == 2);
    }

    private SocketAddress listen(Consumer<Stream> onAccept) throws IOException {
        return Acceptor.open(loop, List.of(ANY_PORT), 64, onAccept).addresses().get(0);
    }

    private void keep(Stream stream) {
        accepted.add(closeLater(stream));
    }

    private void echo(Stream stream) {
        Connection.open(loop, stream, Connection::write);
    }

    private void assertEchoes(Stream client) throws Exception {
        client.write(bytes("hello"));
        assertThat(receiveText(client, 5)).isEqualTo("hello");
    }
}
