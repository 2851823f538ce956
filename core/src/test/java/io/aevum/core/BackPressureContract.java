package io.aevum.core;

import static io.aevum.core.EventLoop.READABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When a connection stops reading, and when it goes on. */
public abstract class BackPressureContract extends ConnectionFixture {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aClientThatWritesALotToAnEchoServerGetsItAllBack(boolean inOnInput) throws Exception {
        open(ECHO);
        ByteBuffer received = ByteBuffer.allocate(FLOOD.length + 1);
        Connection client = Connection.open(loop, pair.far(), (c, input) -> {
            if (inOnInput && received.position() == 0) {
                c.writeShared(FLOOD, 0, FLOOD.length);
            }
            received.put(input);
        });
        connection.write(bytes("!"));
        if (!inOnInput) {
            client.writeShared(FLOOD, 0, FLOOD.length);
        }
        turnUntil(() -> !received.hasRemaining());
        assertThat(received.position(1).equals(ByteBuffer.wrap(FLOOD))).isTrue();
    }

    @Test
    void aTiedConnectionReadsNoFurtherThanItsSinkCanTakeAndGoesOnWithIt() throws Exception {
        Pair back = pair();
        Connection sink = Connection.open(loop, back.near(), ECHO);
        open((c, input) -> sink.write(input));
        connection.pauseReadingWhileFull(sink);
        ByteBuffer upload = ByteBuffer.wrap(FLOOD);
        turnUntil(() -> pair.far().write(upload) == 0 && !isReading() && turn() == 0);
        assertThat(sink.pendingOutput()).isLessThanOrEqualTo((1 << 20) + (64 << 10));

        ByteBuffer received = ByteBuffer.allocate(FLOOD.length);
        turnUntil(() -> {
            pair.far().write(upload);
            back.far().read(received);
            return !received.hasRemaining();
        });
        assertThat(Arrays.equals(received.array(), FLOOD)).isTrue();
    }

    @Test
    void aConnectionTiedToSeveralWaitsForAllAndNotForItsOwnOutput() throws Exception {
        Connection first = Connection.open(loop, pair().near(), ECHO);
        Connection second = Connection.open(loop, pair().near(), ECHO);
        open(ECHO);
        first.writeShared(FLOOD, 0, FLOOD.length);
        connection.pauseReadingWhileFull(first);
        connection.pauseReadingWhileFull(first);
        connection.pauseReadingWhileFull(second);
        second.writeShared(FLOOD, 0, FLOOD.length);
        connection.writeShared(FLOOD, 0, FLOOD.length);
        first.close();
        assertThat(isReading()).isFalse();
        second.close();
        assertThat(isReading()).isTrue();
    }

    @Test
    void connectionsOfDifferentLoopsCannotBeTied() throws Exception {
        open(ECHO);
        Connection foreign =
                Connection.open(closeLater(EventLoop.create(16, backend(), clock::get)), pair().near(), ECHO);
        assertThatThrownBy(() -> connection.pauseReadingWhileFull(foreign)).hasMessageContaining("one loop");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bufferedInputIsServedBeforeMoreIsRead(boolean pausesOnTheNextCall) throws Exception {
        boolean[] busy = {false};
        int[] taken = {0};
        open((c, input) -> {
            assertThat(input.remaining()).isLessThan(1000 + (64 << 10));
            if (busy[0]) {
                c.pauseReading();
            } else if (input.remaining() >= 1000) {
                assertThat(input.slice(input.position(), 1000)).isEqualTo(ByteBuffer.wrap(FLOOD, taken[0], 1000));
                input.position(input.position() + 1000);
                taken[0] += 1000;
                busy[0] = true;
                if (!pausesOnTheNextCall) {
                    c.pauseReading();
                }
                loop.execute(() -> {
                    busy[0] = false;
                    c.resumeReading();
                });
            }
        });
        connection.setInputLimit(1000);
        ByteBuffer upload = ByteBuffer.wrap(FLOOD, 0, 1_000_000);
        turnUntil(() -> (pair.far().write(upload) == 0 && taken[0] == upload.limit()) || !connection.isOpen());
        assertThat(closeCause).isNull();
    }

    @Test
    void aHandlerThatPausesInEveryCallStillGetsTheRestOfItsFrame() throws Exception {
        open((c, input) -> {
            log.add(input.remaining() >= 4 ? take(input, 4) : "partial");
            c.pauseReading();
        });
        deliver(pair, "ab");
        turn();
        deliver(pair, "cd");
        loop.createFileEvent(readyPair().fd(), READABLE, (l, fd, data, mask) -> connection.resumeReading());
        turns(3);
        assertThat(log).containsExactly("partial", "partial", "abcd");
    }

    @Test
    void inputThatABusyHandlerHasNotLookedAtDoesNotCountTowardsTheLimit() throws Exception {
        open((c, input) -> {
            if (log.isEmpty()) {
                log.add("busy");
                c.pauseReading();
            } else {
                log.add(take(input, 2));
            }
        });
        connection.setInputLimit(2);
        deliver(pair, "aabb");
        turn();
        connection.resumeReading();
        turn();
        assertThat(log).containsExactly("busy", "aa", "bb");
    }

    @Test
    void resumingInsideOnInputWithPartOfAFrameDoesNotSpin() throws Exception {
        open((c, input) -> {
            log.add(input.remaining() >= 4 ? take(input, 4) : "partial");
            c.resumeReading();
        });
        deliver(pair, "abcdef");
        turns(5);
        assertSleeps();
        deliver(pair, "gh");
        turn();
        assertThat(log).startsWith("abcd").endsWith("efgh").hasSizeLessThan(7);
    }

    @Test
    void theLowWaterMarkLeavesTheUsersPauseAlone() throws Exception {
        open(ECHO);
        connection.pauseReading();
        flood();
        receive(pair.far(), FLOOD.length);
        assertThat(isReading()).isFalse();
        connection.resumeReading();
        assertThat(isReading()).isTrue();
    }

    @Test
    void inputThatWasSetAsideForFullOutputIsOfferedAgainAtTheLowWaterMark() throws Exception {
        pair = pair();
        connection = Connection.open(
                loop, pair.far(), (c, input) -> log.add(c.pendingOutput() > 1 << 20 ? "full" : take(input, 1)));
        flood();
        pair.near().write(bytes("x"));
        turnUntil(() -> !log.isEmpty());
        receive(pair.near(), FLOOD.length);
        turn();
        assertThat(log).containsExactly("full", "x");
    }

    @Test
    void resumingLeavesTheWaitForOutputAlone() throws Exception {
        open(ECHO);
        flood();
        connection.resumeReading();
        assertThat(isReading()).isFalse();
        receive(pair.far(), FLOOD.length);
        assertThat(isReading()).isTrue();
    }

    @Test
    void theDefaultOnLowWaterEndsAPauseThatOnHighWaterAskedFor() throws Exception {
        pair = pair();
        connection = Connection.open(loop, pair.near(), new Logging(ECHO) {
            @Override
            public void onHighWater(Connection from) {
                from.pauseReading();
            }
        });
        flood();
        assertThat(isReading()).isFalse();
        receive(pair.far(), FLOOD.length);
        assertThat(isReading()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void writingAndFlushingInACallbackOfTheFlushDoesNotRecurse(boolean inOnLowWater) throws Exception {
        int total = 5000;
        pair = pair();
        connection = Connection.open(loop, pair.near(), new Logging(ECHO) {
            private int written = 1;
            private int depth;

            @Override
            public void onSent(Connection from, int count) {
                super.onSent(from, count);
                writeNext(from, !inOnLowWater);
            }

            @Override
            public void onLowWater(Connection from) {
                writeNext(from, inOnLowWater);
            }

            private void writeNext(Connection from, boolean wanted) {
                assertThat(depth++).isZero();
                if (wanted && written < total) {
                    from.write(FLOOD, written++, 1);
                    from.flush();
                }
                depth--;
            }
        });
        connection.setWaterMarks(0, 0);
        connection.write(FLOOD, 0, 1);
        assertThat(receive(pair.far(), total)).isEqualTo(Arrays.copyOf(FLOOD, total));
        turnUntil(() -> sent == total);
    }

    private boolean isReading() {
        return (loop.fileEvents(pair.fd()) & READABLE) != 0;
    }
}
