package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** How a {@link Connection} reads. */
public abstract class ConnectionInputContract extends ConnectionFixture {
    @Test
    void unconsumedInputComesAgainInFrontOfTheNextBytes() throws Exception {
        open((c, input) -> {
            assertThat(input.hasArray()).isTrue();
            while (input.remaining() >= 4) {
                log.add(take(input, 4));
            }
        });
        for (String piece : List.of("a", "bc", "d1", "234wxy", "z")) {
            deliver(pair, piece);
            turn();
        }
        assertThat(log).containsExactly("abcd", "1234", "wxyz");
    }

    @Test
    void theSetGrowsForANewConnection() throws Exception {
        pair();
        loop.resize(1);
        open(ECHO);
        deliver(pair, "hello");
        assertThat(receiveText(pair.far(), 5)).isEqualTo("hello");
    }

    @Test
    void aLongMessageArrivesWholeAt64KbAReadAndInLinearSpace() throws Exception {
        ByteBuffer message = ByteBuffer.wrap(FLOOD, 0, 8 << 20);
        int[] offered = {0};
        open((c, input) -> {
            assertThat(input.remaining() - offered[0]).isBetween(1, 64 * 1024);
            offered[0] = input.remaining();
            if (offered[0] == message.limit()) {
                log.add("whole " + input.equals(ByteBuffer.wrap(FLOOD, 0, message.limit())));
            }
        });
        long before = allocatedBytes();
        turnUntil(() -> pair.far().write(message) == 0 && !log.isEmpty());
        // Copying the tail for each read would come to 64 times its length.
        assertThat(allocatedBytes() - before).isLessThan(10L * message.limit());
        assertThat(log).containsExactly("whole true");
    }

    @Test
    void anEndlessSenderGetsFourReadsATurnAndOneOnceItIsAnswered() throws Exception {
        pair = pair();
        boolean[] answers = {false};
        Connection.open(loop, endless(pair.near()), (c, input) -> {
            log.add("read " + input.remaining());
            input.position(input.limit());
            if (answers[0]) {
                c.write(bytes("ok"));
            }
        });
        deliver(pair, "x");

        turn();
        assertThat(log).hasSize(4).containsOnly("read 65536");

        answers[0] = true;
        turn();
        assertThat(log).hasSize(5);
    }

    /** Fills every buffer and leaves the socket unread, whatever room the kernel has. */
    private static Stream endless(Stream socket) {
        return (Stream) Proxy.newProxyInstance(
                Stream.class.getClassLoader(), new Class<?>[] {Stream.class}, (proxy, method, arguments) -> {
                    if (!method.getName().equals("read")) {
                        return method.invoke(socket, arguments);
                    }
                    ByteBuffer target = (ByteBuffer) arguments[0];
                    int room = target.remaining();
                    target.position(target.limit());
                    return room;
                });
    }

    @Test
    void aTailIsNotCopiedForEachByteThatTricklesIn() throws Exception {
        int[] offered = {0};
        open((c, input) -> offered[0] = input.remaining());
        ByteBuffer start = ByteBuffer.allocate(60_000);
        turnUntil(() -> pair.far().write(start) == 0 && offered[0] == start.limit());
        long before = allocatedBytes();
        for (int i = 1; i <= 200; i++) {
            int expected = start.limit() + i;
            pair.far().write(bytes("x"));
            while (offered[0] < expected) {
                loop.processEvents(ALL_EVENTS);
            }
        }
        assertThat(allocatedBytes() - before).isLessThan(200L * start.limit() / 4);
    }

    @Test
    void inputLeftPastTheLimitClosesTheConnectionWithTheCause() throws Exception {
        open((c, input) -> {});
        connection.setInputLimit(4);
        deliver(pair, "1234");
        turn();
        assertThat(connection.isOpen()).isTrue();
        deliver(pair, "5");
        turn();
        assertThat(closeCause).hasMessageContaining("more than 4 bytes");
        assertThatThrownBy(() -> connection.setInputLimit(-1)).hasMessageContaining("negative");
    }

    @Test
    void aPausedConnectionIsNotPolledAndLosesNothing() throws Exception {
        open(ECHO);
        connection.pauseReading();
        deliver(pair, "held");
        turn();
        assertThat(spy.lastFiredCount).isZero();
        loop.resize(1);
        connection.resumeReading();
        assertThat(receiveText(pair.far(), 4)).isEqualTo("held");
    }

    @Test
    void resumingOffersWhatWasLeftOnceWithoutWaitingForMore() throws Exception {
        open((c, input) -> log.add(take(input.duplicate(), 3)));
        deliver(pair, "abc");
        turns(3);
        assertThat(log).containsExactly("abc");
        connection.resumeReading();
        connection.resumeReading();
        loop.processEvents(ALL_EVENTS);
        turns(3);
        assertThat(log).containsExactly("abc", "abc");
    }

    @Test
    void pausingAgainHoldsTheRedeliveryBack() throws Exception {
        open((c, input) -> {
            log.add(take(input, 1));
            c.pauseReading();
        });
        deliver(pair, "ab");
        turn();
        connection.resumeReading();
        connection.pauseReading();
        turns(2);
        assertThat(log).containsExactly("a");
        connection.resumeReading();
        turn();
        assertThat(log).containsExactly("a", "b");
    }

    @Test
    void whatWasSetAsideIsOfferedBeforeTheEndOfInput() throws Exception {
        open((c, input) -> {
            log.add(take(input, 1));
            c.resumeReading();
        });
        deliver(pair, "abcde");
        pair.far().shutdownOutput();
        turnUntil(() -> log.contains("close"));
        assertThat(log).containsExactly("a", "b", "c", "d", "e", "end", "close");
    }

    @Test
    void aPeerThatHalfClosesStillGetsAllItsOutput() throws Exception {
        open((c, input) -> c.writeShared(FLOOD, 0, take(input, 1).length() * FLOOD.length));
        connection.setWaterMarks(Long.MAX_VALUE, Long.MAX_VALUE);
        deliver(pair, "x");
        pair.far().shutdownOutput();
        turnUntil(() -> log.contains("end"));
        assertThat(Arrays.equals(receive(pair.far(), FLOOD.length + 1), FLOOD)).isTrue();
        assertThat(log).containsExactly("end", "close");
        assertThat(closeCause).isNull();
    }

    @Test
    void aHandlerMayKeepAHalfClosedConnectionWithoutSpinning() throws Exception {
        pair = pair();
        connection = Connection.open(loop, pair.near(), new Logging(ECHO) {
            @Override
            public void onEndOfInput(Connection from) {
                log.add("end");
            }
        });
        pair.far().shutdownOutput();
        turnUntil(() -> !log.isEmpty());
        connection.resumeReading();
        turn();
        assertThat(spy.lastFiredCount).isZero();
        connection.write(bytes("late"));
        assertThat(receiveText(pair.far(), 4)).isEqualTo("late");
        assertThat(log).containsExactly("end");
    }

    @Test
    void aResetClosesWithItsCauseAndIsNoFaultOfTheLoop() throws Exception {
        Doomed doomed = doomedPair();
        Connection.open(loop, doomed.near(), new Logging(ECHO));
        doomed.peer().close();
        turnUntil(() -> log.contains("close"));
        assertThat(closeCause).isInstanceOf(IOException.class);
    }

    @Test
    void aHandlerThatThrowsClosesItsConnectionAlone() throws Exception {
        Pair bystander = readyPair();
        Connection.open(loop, bystander.near(), ECHO);
        open((c, input) -> throwing("broken").run());
        deliver(pair, "x");
        assertThat(receive(pair.far(), 1)).isEmpty();
        assertThat(receiveText(bystander.far(), 1)).isEqualTo("x");
        assertThat(closeCause).hasMessage("broken");
        assertThat(takeFailures()).containsExactly("broken");
    }

    @Test
    void aHandlerThatReentersKeepsItsInputWhileOthersAreServed() throws Exception {
        Pair other = pair();
        Connection.open(loop, other.near(), ECHO);
        open((c, input) -> {
            if (log.isEmpty()) {
                log.add("enter");
                deliver(pair, "later");
                deliver(other, "other");
                assertThat(receiveText(other.far(), 5)).isEqualTo("other");
                turn();
                assertThat(spy.lastFiredCount).isZero();
            }
            log.add(take(input, 5));
        });
        deliver(pair, "first");
        turns(2);
        assertThat(log).containsExactly("enter", "first", "later");
    }

    @Test
    void aRedeliveryAskedForBeforeAnInnerTurnIsNotLost() throws Exception {
        open((c, input) -> {
            log.add(take(input, 1));
            c.resumeReading();
            turn();
        });
        deliver(pair, "abc");
        turns(5);
        assertThat(log).containsExactly("a", "b", "c");
    }

    @Test
    void aHandlerMayCloseTheLoop() throws Exception {
        open((c, input) -> {
            loop.close();
            log.add(take(input, 2));
        });
        deliver(pair, "abc");
        loop.run();
        assertThat(log).containsExactly("close", "ab");
    }
}
