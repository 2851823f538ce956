package io.aevum.core;

import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Registering descriptors, and the rules for calling the handlers of a fired one. */
public abstract class FileEventContract extends LoopFixture {
    @Test
    void aHandlerGetsTheLoopTheFdTheClientDataAndTheReadyMask() throws IOException {
        int fd = readyPair().fd();
        List<Object> arguments = new ArrayList<>();
        loop.createFileEvent(fd, READABLE, (l, f, data, mask) -> arguments.addAll(List.of(l, f, data, mask)), "data");
        assertThat(turn()).isEqualTo(1);
        assertThat(arguments).containsExactly(loop, fd, "data", READABLE);
    }

    @Test
    void pollingIsLevelTriggered() throws IOException {
        Pipe pipe = pipe();
        loop.createFileEvent(pipe.source().fd(), READABLE, IGNORE);
        assertThat(turn()).isZero();
        pipe.sink().write(bytes("x"));
        awaitReady(pipe.source(), READABLE);
        assertThat(List.of(turn(), turn(), turn())).containsOnly(1);
        pipe.source().read(ByteBuffer.allocate(1));
        assertThat(turn()).isZero();
    }

    @Test
    void masksMergeWithAnAddThenAModAndEndWithADel() throws IOException {
        int fd = readyPair().fd();
        spy.changes.clear();
        loop.createFileEvent(fd, READABLE, logging("read"), "old");
        loop.createFileEvent(fd, WRITABLE, logging("write"), "new");
        assertThat(loop.fileEvents(fd)).isEqualTo(BOTH);
        assertThat(loop.clientData(fd)).isEqualTo("new");
        loop.deleteFileEvent(fd, READABLE);
        turn();
        loop.deleteFileEvent(fd, WRITABLE);
        turn();
        assertThat(log).containsExactly("write");
        assertThat(spy.changes).containsExactly("ADD", "MOD", "MOD", "DEL");
        assertThat(spy.lastFiredCount).isZero();
        assertThat(loop.fileEvents(fd)).isEqualTo(NONE);
        assertThat(loop.clientData(fd)).isNull();
    }

    @Test
    void registeringADirectionAgainReplacesItsHandlerWithoutASystemCall() throws IOException {
        int fd = readyPair().fd();
        loop.createFileEvent(fd, READABLE, logging("old"));
        spy.changes.clear();
        loop.createFileEvent(fd, READABLE, logging("new"));
        turn();
        assertThat(log).containsExactly("new");
        assertThat(spy.changes).isEmpty();
    }

    @Test
    void anFdOutsideTheSetOrAMaskWithoutADirectionIsAClearError() {
        for (int fd : new int[] {-1, SET_SIZE, SET_SIZE + 1}) {
            assertThatThrownBy(() -> loop.createFileEvent(fd, READABLE, IGNORE))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContainingAll("fd " + fd, "set size of " + SET_SIZE);
            loop.deleteFileEvent(fd, BOTH);
            assertThat(loop.fileEvents(fd)).isEqualTo(NONE);
            assertThat(loop.clientData(fd)).isNull();
        }
        for (int mask : new int[] {NONE, BARRIER, READABLE | 8}) {
            assertThatThrownBy(() -> loop.createFileEvent(0, mask, IGNORE)).hasMessageContaining("mask " + mask);
        }
    }

    @Test
    void aFailedCallChangesNothing() throws IOException {
        int fd = readyPair().fd();
        loop.createFileEvent(fd, READABLE, logging("old"), "old");
        spy.failChanges = true;
        assertThatThrownBy(() -> loop.createFileEvent(fd, BOTH | BARRIER, logging("new"), "new"))
                .isInstanceOf(UncheckedIOException.class);
        assertThatThrownBy(() -> loop.deleteFileEvent(fd, READABLE)).isInstanceOf(UncheckedIOException.class);
        spy.failChanges = false;
        turn();
        assertThat(log).containsExactly("old");
        assertThat(loop.fileEvents(fd)).isEqualTo(READABLE);
        assertThat(loop.clientData(fd)).isEqualTo("old");
    }

    @Test
    void aDescriptorThatIsNotOpenIsRefused() {
        assertThatThrownBy(() -> loop.createFileEvent(SET_SIZE - 1, READABLE, IGNORE))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining("fd " + (SET_SIZE - 1));
        assertThat(loop.fileEvents(SET_SIZE - 1)).isEqualTo(NONE);
    }

    @Test
    void removingWritableRemovesTheBarrier() throws IOException {
        int fd = pair().fd();
        loop.createFileEvent(fd, BOTH | BARRIER, IGNORE);
        assertThat(loop.fileEvents(fd)).isEqualTo(BOTH | BARRIER);
        loop.deleteFileEvent(fd, WRITABLE);
        assertThat(loop.fileEvents(fd)).isEqualTo(READABLE);
    }

    @Test
    void theSetShrinksToTheHighestRegisteredFdAndNoFurther() throws IOException {
        int[] fds = IntStream.of(readyPair().fd(), readyPair().fd()).sorted().toArray();
        loop.createFileEvent(fds[0], READABLE, logging("low"));
        loop.createFileEvent(fds[1], READABLE, logging("high"));
        assertThatThrownBy(() -> loop.resize(fds[1]))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("fd " + fds[1]);
        assertThat(loop.setSize()).isEqualTo(SET_SIZE);
        loop.deleteFileEvent(fds[1], READABLE);
        loop.resize(fds[0] + 1);
        assertThat(loop.setSize()).isEqualTo(fds[0] + 1);
        turn();
        loop.resize(fds[1] + 1);
        loop.createFileEvent(fds[1], READABLE, logging("high"));
        turn();
        assertThat(log).containsExactlyInAnyOrder("low", "low", "high");
    }

    @Test
    void readingComesBeforeWriting() throws IOException {
        int fd = readyPair().fd();
        loop.createFileEvent(fd, WRITABLE, logging("write"));
        loop.createFileEvent(fd, READABLE, logging("read"));
        assertThat(turn()).isEqualTo(1);
        assertThat(log).containsExactly("read", "write");
    }

    @Test
    void theBarrierPutsWritingBeforeReading() throws IOException {
        List<Integer> fds =
                List.of(readyPair().fd(), readyPair().fd(), readyPair().fd());
        // Registered apart, so that a back end that reports directions one by one has to merge them.
        fds.forEach(fd -> loop.createFileEvent(fd, READABLE, logging("read " + fd)));
        fds.forEach(fd -> loop.createFileEvent(fd, WRITABLE | BARRIER, logging("write " + fd)));
        assertThat(turn()).isEqualTo(3);
        assertThat(log).hasSize(6);
        fds.forEach(fd -> assertThat(log).containsSequence("write " + fd, "read " + fd));
    }

    @Test
    void oneHandlerForBothDirectionsIsCalledOnceWithBothBits() throws IOException {
        List<Integer> masks = new ArrayList<>();
        FileHandler handler = (l, fd, data, mask) -> masks.add(mask);
        loop.createFileEvent(readyPair().fd(), BOTH, handler);
        loop.createFileEvent(readyPair().fd(), BOTH | BARRIER, handler);
        turn();
        assertThat(masks).containsExactly(BOTH, BOTH);
    }

    @Test
    void aDirectionDeletedByTheFirstHandlerIsNotCalled() throws IOException {
        int fd = readyPair().fd();
        loop.createFileEvent(fd, READABLE, (l, f, data, mask) -> loop.deleteFileEvent(fd, WRITABLE));
        loop.createFileEvent(fd, WRITABLE, logging("write"));
        assertThat(turn()).isEqualTo(1);
        assertThat(log).isEmpty();
    }

    @Test
    void aHandlerMayGrowTheTableAndReplaceTheNextHandler() throws IOException {
        int fd = readyPair().fd();
        loop.createFileEvent(fd, WRITABLE, logging("old"));
        loop.createFileEvent(fd, READABLE, (l, f, data, mask) -> {
            loop.resize(2 * SET_SIZE);
            loop.createFileEvent(fd, WRITABLE, logging("new"));
        });
        turn();
        assertThat(log).containsExactly("new");
    }

    @Test
    void aHandlerMayShrinkTheTableBelowTheRestOfTheBatch() throws IOException {
        List<Integer> fds =
                List.of(readyPair().fd(), readyPair().fd(), readyPair().fd());
        FileHandler shrink = (l, f, data, mask) -> {
            fds.forEach(fd -> loop.deleteFileEvent(fd, BOTH));
            loop.resize(1);
        };
        fds.forEach(fd -> loop.createFileEvent(fd, BOTH, shrink));
        assertThat(turn()).isEqualTo(1);
    }

    @Test
    void aResetFiresAsReadableAndWritable() throws Exception {
        Doomed doomed = doomedPair();
        ByteBuffer filler = ByteBuffer.allocateDirect(1 << 20);
        while (doomed.near().write(filler.clear()) > 0) {
            filler.flip();
        }
        doomed.peer().close();
        awaitReady(doomed.near(), READABLE);
        loop.createFileEvent(doomed.near().fd(), READABLE, logging("read"));
        loop.createFileEvent(doomed.near().fd(), WRITABLE, logging("write"));
        turn();
        assertThat(log).containsExactly("read", "write");
    }

    @Test
    void aHangUpReachesAHandlerThatOnlyReads() throws Exception {
        Pipe pipe = pipe();
        loop.createFileEvent(pipe.source().fd(), READABLE, (l, fd, data, mask) -> log.add("mask " + mask));
        pipe.sink().close();
        turnUntil(() -> !log.isEmpty());
        assertThat(log).containsExactly("mask " + READABLE);
    }

    @Test
    void anFdClosedAndReusedInOneBatchNeverGetsItsOldOwnersEvent() throws IOException {
        Stream one = readyPair().near();
        Stream other = readyPair().near();
        FileHandler replaceTheOther = (l, fd, data, mask) -> {
            Stream victim = (Stream) data;
            int number = victim.fd();
            loop.deleteFileEvent(number, READABLE);
            victim.close();
            openPipesUntilOneEndIs(number);
            loop.createFileEvent(number, READABLE, logging("the new owner"));
            log.add("replaced");
        };
        loop.createFileEvent(one.fd(), READABLE, replaceTheOther, other);
        loop.createFileEvent(other.fd(), READABLE, replaceTheOther, one);
        turn();
        assertThat(spy.lastFiredCount).isEqualTo(2);
        assertThat(log).containsExactly("replaced");
    }

    @Test
    void aHandlerThatThrowsIsReportedAndTheBatchGoesOn() throws IOException {
        for (int i = 0; i < 2; i++) {
            int fd = readyPair().fd();
            loop.createFileEvent(fd, WRITABLE, logging("write"));
            loop.createFileEvent(fd, READABLE, (l, f, data, mask) -> {
                throw new IOException("broken");
            });
        }
        turns(2);
        assertThat(log).hasSize(4);
        assertThat(takeFailures()).hasSize(4).containsOnly("broken");
    }

    @Test
    void awaitGivesTheReadyDirectionsAndHandlesNoEvents() throws IOException {
        int fd = readyPair().fd();
        loop.createFileEvent(fd, READABLE, logging("read"));
        assertThat(loop.await(fd, BOTH, PATIENCE_MILLIS)).isEqualTo(BOTH);
        assertThat(loop.await(fd, WRITABLE, 0)).isEqualTo(WRITABLE);
        assertThat(log).isEmpty();
        assertThat(turn()).isEqualTo(1);
    }

    @Test
    void awaitGivesNoneOnlyOnceItsTimeHasRunOut() throws IOException {
        int fd = pair().fd();
        long start = System.nanoTime();
        assertThat(loop.await(fd, READABLE, 10)).isEqualTo(NONE);
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(10_000_000);
        assertThatThrownBy(() -> loop.await(fd, NONE, 10)).isInstanceOf(IllegalArgumentException.class);
    }

    private void openPipesUntilOneEndIs(int fd) throws IOException {
        for (int i = 0; i < 200; i++) {
            Pipe pipe = pipe();
            if (pipe.source().fd() == fd || pipe.sink().fd() == fd) {
                return;
            }
        }
        throw new AssertionError("fd " + fd + " was never reused");
    }
}
