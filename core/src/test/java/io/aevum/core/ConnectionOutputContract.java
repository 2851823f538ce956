package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** How a {@link Connection} writes and closes. */
public abstract class ConnectionOutputContract extends ConnectionFixture {
    @Test
    void writesGoOutTogetherAfterTheBeforeSleepHookWithNoWritableHandler() throws Exception {
        open(ECHO);
        connection.write(bytes("one "));
        connection.write(bytes("two ").array(), 0, 4);
        loop.setBeforeSleep(() -> {
            log.add("pending " + connection.pendingOutput());
            connection.write(bytes("three"));
        });
        spy.changes.clear();
        turn();
        loop.setBeforeSleep(null);
        assertThat(log).containsExactly("pending 8");
        assertThat(sent).isEqualTo(13);
        assertThat(spy.changes).isEmpty();
        assertThat(receiveText(pair.far(), 13)).isEqualTo("one two three");
    }

    @Test
    void writeCopiesAndConsumesItsSource() throws Exception {
        open(ECHO);
        ByteBuffer source = bytes("abc");
        connection.write(source);
        connection.write(source.array(), 1, 2);
        Arrays.fill(source.array(), (byte) '!');
        assertThat(source.hasRemaining()).isFalse();
        assertThat(receiveText(pair.far(), 5)).isEqualTo("abcbc");
        assertThatThrownBy(() -> connection.write(new byte[1], 1, 1)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void writeSharedCopiesNothing() throws Exception {
        open(ECHO);
        long before = allocatedBytes();
        connection.writeShared(FLOOD, 0, FLOOD.length);
        assertThat(allocatedBytes() - before).isLessThan(FLOOD.length / 10);
    }

    @Test
    void flushSendsAtOnceButAtMostAMegabyte() throws Exception {
        open(ECHO);
        connection.writeShared(FLOOD, 0, FLOOD.length);
        connection.flush();
        assertThat(sent).isBetween(1L, 1L << 20).isEqualTo(FLOOD.length - connection.pendingOutput());
    }

    @Test
    void partialWritesKeepTheOrderOfEveryKindOfWrite() throws Exception {
        open(ECHO);
        Random random = new Random(1);
        for (int done = 0; done < FLOOD.length; ) {
            int length = Math.min(random.nextInt(50_000), FLOOD.length - done);
            switch (random.nextInt(4)) {
                case 0 -> connection.write(FLOOD, done, length);
                case 1 -> connection.write(ByteBuffer.wrap(FLOOD, done, length));
                default -> connection.writeShared(FLOOD, done, length);
            }
            done += length;
            if (random.nextInt(10) == 0) {
                turn();
            }
        }
        assertThat(Arrays.equals(receive(pair.far(), FLOOD.length), FLOOD)).isTrue();
        assertThat(sent).isEqualTo(FLOOD.length);
    }

    @Test
    void writableIsWatchedOnlyWhileOutputIsLeft() throws Exception {
        open(ECHO);
        flood();
        assertThat(loop.fileEvents(pair.fd()) & ~READABLE).isEqualTo(WRITABLE | BARRIER);
        receive(pair.far(), FLOOD.length);
        assertThat(loop.fileEvents(pair.fd())).isEqualTo(READABLE);
    }

    @Test
    void byDefaultReadingPausesAboveTheHighMarkAndResumesOnceDrained() throws Exception {
        open(ECHO);
        connection.writeShared(FLOOD, 0, 1 << 20);
        assertThat(loop.fileEvents(pair.fd())).isEqualTo(READABLE);
        connection.writeShared(FLOOD, 0, 1);
        assertThat(loop.fileEvents(pair.fd())).isEqualTo(NONE);
        deliver(pair, "held");
        receive(pair.far(), (1 << 20) + 1);
        assertThat(receiveText(pair.far(), 4)).isEqualTo("held");
    }

    @Test
    void eachCrossingOfAWaterMarkIsToldOnce() throws Exception {
        connection = Connection.open(loop, pair().near(), new Logging(ECHO) {
            @Override
            public void onHighWater(Connection from) {
                log.add("high " + from.pendingOutput());
            }

            @Override
            public void onLowWater(Connection from) {
                log.add("low " + from.pendingOutput());
            }
        });
        connection.setWaterMarks(0, 2);
        for (int round = 0; round < 2; round++) {
            List.of("ab", "c", "d").forEach(text -> connection.write(bytes(text)));
            turns(2);
        }
        assertThat(log).containsExactly("high 3", "low 0", "high 3", "low 0");
        assertThatThrownBy(() -> connection.setWaterMarks(2, 1)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aHighWaterHandlerThatThrowsClosesItsConnectionAndSparesTheWriter() throws Exception {
        Connection slow = Connection.open(loop, pair().near(), new Logging(ECHO) {
            @Override
            public void onHighWater(Connection from) {
                throwing("too slow").run();
            }
        });
        slow.setWaterMarks(0, 0);
        open((c, input) -> slow.write(input));
        deliver(pair, "x");
        turn();
        assertThat(takeFailures()).containsExactly("too slow");
        assertThat(slow.isOpen()).isFalse();
        assertThat(connection.isOpen()).isTrue();
    }

    @Test
    void outputAddedDuringTheFlushKeepsTheLoopAwake() throws Exception {
        Pair other = pair();
        Connection second = Connection.open(loop, other.near(), ECHO);
        connection = Connection.open(loop, pair().near(), new Logging(ECHO) {
            @Override
            public void onSent(Connection from, int count) {
                second.write(bytes("next"));
            }
        });
        connection.write(bytes("x"));
        assertThat(timeoutOfTurn(ALL_EVENTS)).isZero();
        assertThat(receiveText(other.far(), 4)).isEqualTo("next");
    }

    @Test
    void closeAfterFlushSendsWhatWasQueuedAndDropsLaterInputAndWrites() throws Exception {
        open((c, input) -> log.add("input"));
        flood();
        connection.closeAfterFlush();
        assertThat(connection.isOpen()).isFalse();
        connection.write(bytes("dropped"));
        deliver(pair, "dropped");
        assertThat(Arrays.equals(receive(pair.far(), FLOOD.length + 1), FLOOD)).isTrue();
        pair.far().close();
        turnUntil(() -> !log.isEmpty());
        assertThat(log).containsExactly("close");
        assertThat(closeCause).isNull();
    }

    @Test
    void closeDropsUnsentOutputAndIsToldOnce() throws Exception {
        open(ECHO);
        int fd = pair.fd();
        connection.write(bytes("unsent"));
        connection.close();
        connection.close();
        connection.write(bytes("dropped"));
        connection.flush();
        assertThat(connection.pendingOutput()).isZero();
        assertThat(loop.fileEvents(fd)).isEqualTo(NONE);
        assertThat(receive(pair.far(), 1)).isEmpty();
        assertThat(log).containsExactly("close");
    }

    @Test
    void aResetIsNoticedWhileReadingIsPausedAndOutputWaits() throws Exception {
        Doomed doomed = doomedPair();
        connection = Connection.open(loop, doomed.near(), new Logging(ECHO));
        flood();
        doomed.peer().close();
        turnUntil(() -> log.contains("close"));
        assertThat(closeCause).isInstanceOf(IOException.class);
        assertThat(connection.pendingOutput()).isZero();
    }

    @Test
    void closingTheLoopClosesItsConnections() throws Exception {
        open(ECHO);
        loop.close();
        assertThat(log).containsExactly("close");
        assertThatThrownBy(() -> pair.near().write(bytes("x"))).isInstanceOf(IOException.class);
    }
}
