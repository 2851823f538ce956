package io.aevum.bench.loop;

import io.aevum.core.EventLoop;
import io.aevum.core.TimeHandler;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Timers, with a constant number pending, one due each millisecond. The clock is a field and the back end a stub. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the set-up.
public class Timers {
    @Param({"1000", "1000000"})
    public int pending;

    private final SplittableRandom random = new SplittableRandom(1);
    private final TimeHandler renew = (ignored, id) -> pending;
    private EventLoop loop;
    private long[] ids;
    private long nanos;

    /** The loop holds only heap and is never closed: JMH would charge the closing to the last iteration. */
    @Setup
    public void open() {
        loop = EventLoop.create(1, new StubBackend(0), () -> nanos);
        ids = new long[pending];
        for (int i = 0; i < pending; i++) {
            ids[i] = loop.createTimeEvent(i + 1L, renew);
        }
    }

    /** Cancels any one of the timers and creates one with any delay, so that neither finds its place in the cache. */
    @Benchmark
    public void createAndCancel() {
        int chosen = random.nextInt(pending);
        if (!loop.deleteTimeEvent(ids[chosen])) {
            throw new IllegalStateException("a pending timer was not found");
        }
        ids[chosen] = loop.createTimeEvent(1L + random.nextInt(pending), renew);
    }

    /** A whole turn in which the earliest timer fires and is renewed as the latest. */
    @Benchmark
    public void fire() {
        nanos += TimeUnit.MILLISECONDS.toNanos(1);
        if (loop.processEvents(EventLoop.ALL_EVENTS) != 1) {
            throw new IllegalStateException("exactly one timer was due");
        }
    }
}
