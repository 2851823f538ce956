package io.aevum.core;

import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.aevum.core.internal.select.SelectBackend;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Who has a descriptor's file events, once a connection has its stream. */
public abstract class RegistrationContract extends ConnectionFixture {
    @Test
    void aStreamThatIsStillConnectingOpensWhenItIsConnected() throws Exception {
        Listener listener = closeLater(backend().sockets().listen(ANY_PORT, 1));
        Stream connecting = backend().sockets().connect(listener.localAddress());
        connection = Connection.open(loop, connecting, new Logging(ECHO) {
            @Override
            public void onOpen(Connection from) {
                log.add("open");
            }
        });
        assertThat(log).isEmpty();
        Stream server = accept(listener);
        server.write(bytes("hello"));
        assertThat(receiveText(server, 5)).isEqualTo("hello");
        assertThat(log).containsExactly("open");
        assertSleeps();
    }

    @Test
    void aStreamWhoseAttemptIsRefusedClosesWithThatCause() throws Exception {
        Stream doomed = backend().sockets().connect(deafAddress());
        connection = Connection.open(loop, doomed, new Logging(ECHO));
        connection.write(bytes("never"));
        assertThat(log).isEmpty();
        turnUntil(() -> !log.isEmpty());
        assertThat(closeCause).isInstanceOf(ConnectException.class).hasMessageStartingWith("Connection refused");
    }

    @Test
    void aBareReadHandlerOnAConnectingStreamSleepsUntilThereIsInput() throws Exception {
        Listener listener = closeLater(backend().sockets().listen(ANY_PORT, 1));
        Stream connecting = closeLater(backend().sockets().connect(listener.localAddress()));
        loop.createFileEvent(connecting.fd(), READABLE, logging("readable"));
        Stream server = accept(listener);
        turns(3);
        assertThat(log).isEmpty();
        server.write(bytes("x"));
        turnUntil(() -> !log.isEmpty());
        assertThat(connecting.read(ByteBuffer.allocate(2))).isOne();
    }

    @Test
    void openingReplacesHandlersThatWereLeftOnTheDescriptor() throws Exception {
        pair = readyPair();
        loop.createFileEvent(pair.fd(), BOTH, logging("left over"));
        Connection.open(loop, pair.near(), ECHO);
        assertThat(receiveText(pair.far(), 1)).isEqualTo("x");
        assertThat(log).isEmpty();
        assertSleeps();
    }

    @Test
    void nothingElseCanTakeTheDescriptorOfAConnection() throws Exception {
        open(ECHO);
        connection.pauseReading();
        EventLoop other = closeLater(EventLoop.create(16, backend(), clock::get));
        List<Runnable> takers = List.of(
                () -> Connection.open(loop, pair.near(), ECHO),
                () -> Connection.open(other, pair.near(), ECHO),
                () -> Connection.open(loop, usersOwn(pair.near()), ECHO),
                () -> loop.createFileEvent(pair.fd(), WRITABLE, IGNORE));
        assertThat(takers)
                .allSatisfy(taker -> assertThatThrownBy(taker::run)
                        .isInstanceOf(IllegalStateException.class)
                        .hasMessageContaining("has a connection already"));
        connection.resumeReading();
        loop.deleteFileEvent(pair.fd(), BOTH);
        deliver(pair, "still");
        assertThat(receiveText(pair.far(), 5)).isEqualTo("still");
    }

    @Test
    void closingTheStreamClosesItsConnectionAndFreesTheNumber() throws Exception {
        open(ECHO);
        connection.stream().close();
        assertThat(log).containsExactly("close");
        assertNextOwnerOfTheNumberIsServed();
    }

    @Test
    void closingTheStreamFromAnotherThreadClosesItsConnectionOnTheLoop() throws Exception {
        open(ECHO);
        resultOf(onOtherThread(() -> {
            pair.near().close();
            return null;
        }));
        assertThat(log).isEmpty();
        turn();
        assertThat(log).containsExactly("close");
    }

    @Test
    void aStreamOfTheUsersOwnThatWasClosedGivesWayToTheNextWithItsNumber() throws Exception {
        pair = pair();
        Connection.open(loop, usersOwn(pair.near()), new Logging(ECHO));
        pair.near().close();
        // The JVM may take the number itself, for a file.
        assertNextOwnerOfTheNumberIsServed();
        loop.deleteFileEvent(pair.fd(), EventLoop.NONE);
        assertThat(closeCause).isInstanceOf(ClosedChannelException.class);
    }

    @Test
    void aStreamOfAnotherBackEndIsRefusedWithBothNames() throws Exception {
        assumeFalse(backend().name().equals("select"), "the native back ends' runs cover both directions");
        Stream foreign = closeLater(new SelectBackend().sockets().connect(deafAddress()));
        LoopGroup group = closeLater(LoopGroup.start(1, "select", () -> EventLoop.create(16, "select")));
        Stream own = pair().near();
        assertThatThrownBy(() -> Connection.open(loop, foreign, ECHO))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll("stream of the select back end", "loop of the " + loop.apiName());
        assertThatThrownBy(() -> group.handOver(own, (member, stream) -> {}))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("loop of the select back end");
    }

    private void assertNextOwnerOfTheNumberIsServed() throws Exception {
        // A listener, a client and an accepted socket: one of them gets the lowest free number.
        Acceptor acceptor = Acceptor.open(loop, List.of(ANY_PORT), 1, stream -> Connection.open(loop, stream, ECHO));
        Stream client = connect(acceptor.addresses().get(0));
        client.write(bytes("next"));
        assertThat(receiveText(client, 4)).isEqualTo("next");
    }

    private static Stream usersOwn(Stream socket) {
        return (Stream) Proxy.newProxyInstance(
                Stream.class.getClassLoader(), new Class<?>[] {Stream.class}, (proxy, method, arguments) -> {
                    try {
                        return method.invoke(socket, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
