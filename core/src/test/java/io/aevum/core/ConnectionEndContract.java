package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How a connection ends: by halves, after its output, by a deadline, or with its loop. */
public abstract class ConnectionEndContract extends ConnectionFixture {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void shuttingTheOutputSendsItFirstAndReadingGoesOn(boolean throughTheStream) throws Exception {
        open((c, input) -> log.add(take(input, input.remaining())));
        connection.writeShared(FLOOD, 0, FLOOD.length);
        if (throughTheStream) {
            connection.stream().shutdownOutput();
        } else {
            connection.shutdownOutput();
        }
        connection.write(bytes("dropped"));
        assertThat(Arrays.equals(receive(pair.far(), FLOOD.length + 1), FLOOD)).isTrue();
        assertSleeps();
        deliver(pair, "answer");
        pair.far().close();
        turnUntil(() -> log.contains("close"));
        assertThat(log).containsExactly("answer", "end", "close");
        assertThat(closeCause).isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aConnectionWhoseHalvesHaveBothEndedCloses(boolean inputFirst) throws Exception {
        pair = pair();
        connection = Connection.open(loop, pair.near(), new Logging(ECHO) {
            @Override
            public void onEndOfInput(Connection from) {
                log.add("end");
            }
        });
        if (inputFirst) {
            pair.far().shutdownOutput();
            turnUntil(() -> log.contains("end"));
        }
        connection.write(bytes("last"));
        connection.shutdownOutput();
        assertThat(receiveText(pair.far(), 5)).isEqualTo("last");
        pair.far().shutdownOutput();
        turnUntil(() -> log.contains("close"));
        assertThat(log).containsExactly("end", "close");
    }

    @Test
    void aFullHeapDoesNotKeepAClosedConnectionsSocketOpen() throws Exception {
        pair = pair();
        FullHeapStream stream = new FullHeapStream(pair.near());
        connection = Connection.open(loop, stream, new Logging(ECHO));
        stream.heapIsFull = true;

        connection.close();

        assertThat(receive(pair.far(), 1)).isEmpty();
        assertThat(log).containsExactly("close");
    }

    @Test
    void bytesThatThePeerSendsLateDoNotCutTheOutputShort() throws Exception {
        open(ECHO);
        int length = 1 << 20;
        connection.writeShared(FLOOD, 0, length);
        connection.closeAfterFlush();
        // Where the kernel takes it all, the peer has read nothing when it sends.
        turns(3);
        pair.far().write(bytes("\r\n"));
        turns(3);
        assertThat(Arrays.equals(receive(pair.far(), length + 1), Arrays.copyOf(FLOOD, length)))
                .isTrue();
    }

    @Test
    void aPeerThatNeverEndsIsGivenTenSeconds() throws Exception {
        open(ECHO);
        connection.write(bytes("bye"));
        connection.closeAfterFlush();
        assertThat(receiveText(pair.far(), 4)).isEqualTo("bye");
        advanceMillis(9_999);
        deliver(pair, "ignored");
        turns(3);
        assertThat(log).isEmpty();
        assertSleeps();
        advanceMillis(1);
        turns(2);
        assertThat(log).containsExactly("close");
        assertThat(closeCause).isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theCloseTimeoutEndsTheWaitForAPeerThatDoesNotRead(boolean setAfterwards) throws Exception {
        open(ECHO);
        flood();
        if (setAfterwards) {
            connection.closeAfterFlush();
        }
        connection.setCloseTimeout(Duration.ofMinutes(1));
        connection.closeAfterFlush();
        advanceMillis(59_999);
        turns(2);
        assertThat(log).isEmpty();
        advanceMillis(1);
        turns(2);
        assertThat(closeCause).isInstanceOf(SocketTimeoutException.class).hasMessageContaining("bytes unsent");
    }

    @Test
    void aCloseTimeoutOfZeroStillSendsWhatTheSocketTakes() throws Exception {
        open((c, input) -> {
            c.write(input);
            c.closeAfterFlush();
        });
        connection.setCloseTimeout(Duration.ZERO);
        deliver(pair, "bye");
        assertThat(receiveText(pair.far(), 4)).isEqualTo("bye");
        turnUntil(() -> log.contains("close"));
        assertThat(closeCause).isNull();
    }

    @Test
    void theIdleTimeoutCountsFromTheLastByteReadOrSent() throws Exception {
        open((c, input) -> take(input, 1));
        connection.setIdleTimeout(Duration.ofSeconds(1));
        advanceMillis(999);
        deliver(pair, "x");
        turn();
        advanceMillis(999);
        turn();
        connection.write(bytes("y"));
        turn();
        advanceMillis(999);
        turn();
        assertThat(log).isEmpty();
        advanceMillis(1);
        turn();
        assertThat(closeCause).isInstanceOf(SocketTimeoutException.class).hasMessageContaining("1000 ms");
        assertThatThrownBy(() -> connection.setIdleTimeout(Duration.ofMillis(-1)))
                .hasMessageContaining("negative");
    }

    @Test
    void aHandlerThatTakesOnIdleIsToldEachTimeUntilItIsTurnedOff() throws Exception {
        connection = Connection.open(loop, pair().near(), new Logging(ECHO) {
            @Override
            public void onIdle(Connection from) {
                log.add("idle");
                if (log.size() == 2) {
                    from.setIdleTimeout(Duration.ZERO);
                }
            }
        });
        connection.setIdleTimeout(Duration.ofSeconds(1));
        for (int i = 0; i < 4; i++) {
            advanceMillis(1000);
            turn();
        }
        assertThat(log).containsExactly("idle", "idle");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @EnabledOnOs(value = OS.LINUX, disabledReason = "other systems drop unread input at a reset")
    void theAnswerOfAPeerThatLeavesDuringAnUploadStillArrives(boolean paused) throws Exception {
        open((c, input) -> log.add(take(input, input.remaining())));
        flood();
        if (paused) {
            connection.pauseReading();
        }
        deliver(pair, "too large");
        pair.far().close();
        if (paused) {
            turnUntil(() -> loop.fileEvents(pair.fd()) == EventLoop.NONE);
            turns(3);
            assertSleeps();
            assertThat(log).isEmpty();
            connection.resumeReading();
        }
        turnUntil(() -> log.contains("close"));
        assertThat(log).containsExactly("too large", "close");
        assertThat(closeCause).isInstanceOf(SocketException.class);
    }

    @Test
    void aPausedConnectionWhosePeerLeftNothingClosesWhenAWriteFails() throws Exception {
        Doomed doomed = doomedPair();
        connection = Connection.open(loop, doomed.near(), new Logging(ECHO));
        connection.pauseReading();
        flood();
        doomed.peer().close();
        turnUntil(() -> log.contains("close"));
        assertThat(closeCause).isInstanceOf(SocketException.class);
    }

    @Test
    void closingTheLoopSendsWhatIsQueuedAfterTheBeforeSleepHook() throws Exception {
        open(ECHO);
        loop.setBeforeSleep(() -> log.add("hook " + connection.pendingOutput()));
        connection.write(bytes("bye"));
        loop.close();
        assertThat(log).containsExactly("hook 3", "close");
        ByteBuffer received = ByteBuffer.allocate(4);
        while (pair.far().read(received) != Stream.END_OF_STREAM) {
            Thread.yield();
        }
        assertThat(received.flip()).isEqualTo(bytes("bye"));
    }

    @Test
    void closingTheLoopLetsAClosingConnectionSendMoreThanTheSocketTakesAtOnce() throws Exception {
        pair = pair();
        ByteBuffer received = ByteBuffer.allocate(8 << 20);
        ConnectionHandler answering = (c, input) -> {
            c.writeShared(FLOOD, 0, received.capacity());
            c.closeAfterFlush();
            loop.stop();
        };
        Connection.open(loop, pair.near(), new Logging(answering) {
            /** The peer reads on the loop's thread, so that a busy machine cannot make it look stalled. */
            @Override
            public void onSent(Connection from, int count) {
                sent += count;
                readUpTo(sent, received);
            }
        });
        deliver(pair, "?");
        pair.far().shutdownOutput();
        loop.run();
        loop.close();
        assertThat(received.flip().equals(ByteBuffer.wrap(FLOOD, 0, received.capacity())))
                .isTrue();
        assertThat(closeCause).isNull();
    }

    @Test
    void closingTheLoopGivesUpOnAPeerThatDoesNotReadAndSaysSo() throws Exception {
        open(ECHO);
        flood();
        connection.closeAfterFlush();
        loop.close();
        assertThat(closeCause).hasMessageContaining("bytes unsent");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void reconnectingInOnCloseDoesNotKeepTheLoopFromClosing(boolean withAConnector) throws Exception {
        SocketAddress address =
                closeLater(backend().sockets().listen(ANY_PORT, 8)).localAddress();
        Connection.open(loop, pair().near(), new Reconnecting(loop, address, withAConnector, log));
        loop.close();
        assertThat(log).containsExactly("close");
    }

    @Test
    void theAddressesAreStillKnownInOnCloseEvenAfterAReset() throws Exception {
        Doomed doomed = doomedPair();
        String expected =
                doomed.peer().getRemoteSocketAddress() + " " + doomed.peer().getLocalSocketAddress();
        Connection.open(loop, doomed.near(), new Logging(ECHO) {
            @Override
            public void onClose(Connection from, @Nullable Throwable cause) {
                log.add(from.stream().localAddress() + " " + from.stream().remoteAddress());
            }
        });
        doomed.peer().close();
        turnUntil(() -> !log.isEmpty());
        assertThat(log.get(0).replace("localhost", "")).isEqualTo(expected.replace("localhost", ""));
    }

    @Test
    void aConnectionOnAPipeEndsItsReadersInput() throws Exception {
        Pipe pipe = pipe();
        connection = Connection.open(loop, pipe.sink(), new Logging(ECHO));
        connection.write(bytes("all"));
        connection.shutdownOutput();
        assertThat(receiveText(pipe.source(), 4)).isEqualTo("all");
        assertThat(log).containsExactly("close");
    }

    @Test
    void aConnectionOnAPipeWhoseReaderHasClosedSleepsAndFailsAtItsNextWrite() throws Exception {
        Pipe pipe = pipe();
        connection = Connection.open(loop, pipe.sink(), new Logging(ECHO));
        pipe.source().close();
        turns(2);
        assertSleeps();
        assertThat(log).isEmpty();
        turnUntil(() -> {
            connection.write(bytes("x"));
            return !log.isEmpty();
        });
        assertThat(closeCause).isInstanceOf(SocketException.class);
    }

    private void readUpTo(long count, ByteBuffer received) {
        try {
            while (received.position() < count) {
                assertThat(pair.far().read(received)).isNotNegative();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Connects again whenever it is closed. */
    record Reconnecting(EventLoop loop, SocketAddress address, boolean withAConnector, List<String> log)
            implements ConnectionHandler {
        @Override
        public void onInput(Connection connection, ByteBuffer input) {}

        @Override
        public void onClose(Connection connection, @Nullable Throwable cause) {
            log.add("close");
            try {
                if (withAConnector) {
                    Connector.on(loop).connect(address, this);
                } else {
                    Connection.open(loop, loop.sockets().connect(address), this);
                }
            } catch (IOException e) {
                throw new AssertionError(e);
            }
        }
    }
}
