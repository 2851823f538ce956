package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.DONT_WAIT;
import static io.aevum.core.EventLoop.NO_MORE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import io.aevum.internal.io.netty.util.internal.PlatformDependent;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What a loop allocates while it runs, and what it leaves behind. These loops run on the bare back end. */
public abstract class FootprintContract extends LoopFixture {
    private static final int STEPS = 500;
    private static final int CYCLES = 20;

    /** The bytes that the system underneath may allocate for one poll. */
    protected long allowancePerPoll() {
        return 0;
    }

    @Test
    void anIdleTurnAllocatesNothing() throws Throwable {
        EventLoop bare = bareLoop();
        bare.setBeforeSleep(clock::incrementAndGet);
        bare.setAfterSleep(clock::incrementAndGet);
        assertSteady(() -> bare.processEvents(ALL_EVENTS | HOOKS | DONT_WAIT));
    }

    @Test
    void aFileEventAllocatesNothing() throws Throwable {
        EventLoop bare = bareLoop();
        bare.createFileEvent(readyPair().fd(), BOTH, IGNORE);
        assertSteady(() -> handle(bare, 1));
    }

    @Test
    void firingCreatingAndDeletingTimersAllocatesNothing() throws Throwable {
        EventLoop bare = bareLoop();
        TimeHandler oneShot = (l, id) -> NO_MORE;
        bare.createTimeEvent(0, (l, id) -> 0);
        assertSteady(() -> {
            bare.createTimeEvent(0, oneShot);
            bare.deleteTimeEvent(bare.createTimeEvent(5, oneShot));
            handle(bare, 2);
        });
    }

    @Test
    void aWakeUpAndItsTaskAllocateNothing() throws Throwable {
        EventLoop bare = bareLoop();
        Runnable task = () -> {};
        AtomicBoolean wanted = new AtomicBoolean();
        AtomicBoolean finished = new AtomicBoolean();
        Thread sender = new Thread(() -> {
            while (!finished.get()) {
                if (wanted.getAndSet(false)) {
                    bare.execute(task);
                }
                LockSupport.park();
            }
        });
        sender.start();
        try {
            assertSteady(() -> {
                wanted.set(true);
                LockSupport.unpark(sender);
                handle(bare, 1);
            });
        } finally {
            finished.set(true);
            LockSupport.unpark(sender);
            sender.join();
        }
    }

    @Test
    void wholeMessagesThroughConnectionsAllocateNothing() throws Throwable {
        EventLoop bare = bareLoop();
        Pair pair = readyPair();
        Connection.open(bare, pair.near(), Connection::write);
        Connection.open(bare, pair.far(), Connection::write);
        assertSteady(() -> handle(bare, 1));
    }

    @Test
    void anIdleConnectionHoldsNoBuffer() throws Exception {
        List<Pair> pairs = new ArrayList<>();
        for (int i = 0; i < 2 * CYCLES; i++) {
            pairs.add(readyPair());
        }
        long before = 0;
        for (int i = 0; i < pairs.size(); i++) {
            before = i == CYCLES ? allocatedBytes() : before;
            Connection.open(loop, pairs.get(i).near(), Connection::write);
            turns(2);
        }
        assertThat((allocatedBytes() - before) / CYCLES).isLessThan(2048 + 2 * allowancePerPoll());
    }

    @Test
    void closeLeavesNoDescriptor() throws Exception {
        assumeTrue(ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean);
        UnixOperatingSystemMXBean system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        // The JVM opens a file now and then, but a leak would be one for each cycle.
        assertThat(growthOverCycles(system::getOpenFileDescriptorCount)).isLessThan(CYCLES / 2);
    }

    @Test
    void closeLeavesNoNativeByte() throws Exception {
        assertThat(growthOverCycles(FootprintContract::nativeBytes)).isNotPositive();
    }

    private long growthOverCycles(LongSupplier gauge) throws Exception {
        // Held, so that the collector cannot free what close forgot.
        List<EventLoop> closed = new ArrayList<>();
        long before = 0;
        long seen = 0;
        for (int i = 0; i <= CYCLES; i++) {
            EventLoop busy = bareLoop();
            Pair pair = readyPair();
            Acceptor.open(busy, List.of(ANY_PORT), 1, stream -> {});
            Connection.open(busy, pair.near(), Connection::write);
            Connection.open(busy, pair.far(), Connection::write);
            handle(busy, 3);
            long open = gauge.getAsLong();
            busy.close();
            closed.add(busy);
            seen += open - gauge.getAsLong();
            before = i == 0 ? gauge.getAsLong() : before;
        }
        long growth = gauge.getAsLong() - before;
        assumeTrue(growth > 0 || seen > 0, "this JVM does not count what a loop holds");
        assertThat(closed).hasSize(CYCLES + 1);
        return growth;
    }

    private static long nativeBytes() {
        return Math.max(0, PlatformDependent.usedDirectMemory())
                + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                        .mapToLong(BufferPoolMXBean::getMemoryUsed)
                        .sum();
    }

    private EventLoop bareLoop() {
        EventLoop bare = closeLater(EventLoop.create(SET_SIZE, backend(), clock::get));
        bare.setExceptionHandler(failures::add);
        // The clock stands still, so this never fires. It ends each sleep, should the test run out of time.
        bare.createTimeEvent(1000, once("never"));
        return bare;
    }

    private void handle(EventLoop bare, int events) {
        for (int handled = 0; handled < events && !spy.outOfTime; ) {
            handled += bare.processEvents(ALL_EVENTS);
        }
    }

    /** Warming up allocates, and so does the JVM when it recompiles, so one clean round is the proof. */
    private void assertSteady(Executable step) throws Throwable {
        long allowed = allowancePerPoll() * STEPS;
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 20 && least > allowed; round++) {
            long before = allocatedBytes();
            for (int i = 0; i < STEPS; i++) {
                step.execute();
            }
            least = Math.min(least, allocatedBytes() - before);
        }
        assertThat(least).as("bytes allocated in %d steps", STEPS).isLessThanOrEqualTo(allowed);
    }
}
