package io.aevum.core;

import io.aevum.core.Timer.State;
import io.aevum.core.spi.AeApi;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The life of a loop's timers, from creation to finalizer. Times are nanoseconds since the loop was made. */
final class TimeEvents {
    private final EventLoop loop;
    private final LongSupplier nanoClock;
    private final long origin;
    private final List<Timer> slots = new ArrayList<>();
    private final ArrayDeque<Timer> freeSlots = new ArrayDeque<>();
    private final TimerHeap waiting = new TimerHeap();
    private final ArrayDeque<Timer> due = new ArrayDeque<>();
    private long created;

    TimeEvents(EventLoop loop, LongSupplier nanoClock) {
        this.loop = loop;
        this.nanoClock = nanoClock;
        this.origin = nanoClock.getAsLong();
    }

    long create(long delayMillis, TimeHandler handler, @Nullable Runnable finalizer) {
        long deadline = deadlineAfter(delayMillis);
        Timer timer = freeSlots.pollLast();
        if (timer == null) {
            timer = new Timer(slots.size());
            slots.add(timer);
        }
        timer.renewId();
        timer.creationOrder = created++;
        timer.handler = handler;
        timer.finalizer = finalizer;
        schedule(timer, deadline);
        return timer.id;
    }

    boolean delete(long id) {
        int slot = Timer.slotOf(id);
        Timer timer = slot >= 0 && slot < slots.size() ? slots.get(slot) : null;
        if (timer == null || timer.id != id) {
            return false;
        }
        switch (timer.state) {
            case WAITING -> {
                waiting.remove(timer);
                free(timer);
            }
            case DUE -> {
                timer.state = State.DELETED;
                timer.handler = null;
                runFinalizer(timer);
            }
            // Its handler may still be using what the finalizer would release.
            case RUNNING -> timer.state = State.DELETED;
            case FREE, DELETED -> {
                return false;
            }
        }
        return true;
    }

    void deleteAll() {
        for (int slot = 0; slot < slots.size(); slot++) {
            delete(slots.get(slot).id);
        }
    }

    /** How long a poll may sleep without making a timer late. */
    long nanosUntilNext() {
        if (!due.isEmpty()) {
            return 0;
        }
        Timer next = waiting.earliest();
        return next == null ? AeApi.FOREVER : Math.max(0, next.deadline - now());
    }

    /**
     * Runs one pass. What is due is settled before any handler runs, so a timer made or renewed during the pass waits
     * for the next. A pass started from inside a handler takes over the rest of the queue.
     */
    int runDue() {
        Timer next = waiting.earliest();
        long now = next == null ? 0 : now();
        for (; next != null && next.deadline <= now; next = waiting.earliest()) {
            waiting.remove(next);
            next.state = State.DUE;
            due.add(next);
        }
        int handled = 0;
        for (Timer timer = due.poll(); timer != null; timer = due.poll()) {
            TimeHandler handler = timer.handler;
            if (handler == null) {
                free(timer);
            } else {
                run(timer, handler);
                handled++;
            }
        }
        return handled;
    }

    private void run(Timer timer, TimeHandler handler) {
        timer.state = State.RUNNING;
        try {
            long delayMillis = handler.onTime(loop, timer.id);
            if (delayMillis != EventLoop.NO_MORE && timer.state == State.RUNNING) {
                schedule(timer, deadlineAfter(delayMillis));
                return;
            }
        } catch (Throwable failure) {
            loop.report(failure);
        }
        free(timer);
    }

    private void schedule(Timer timer, long deadline) {
        timer.deadline = deadline;
        timer.state = State.WAITING;
        waiting.add(timer);
    }

    private void free(Timer timer) {
        timer.state = State.FREE;
        timer.handler = null;
        runFinalizer(timer);
        freeSlots.add(timer);
    }

    private void runFinalizer(Timer timer) {
        Runnable finalizer = timer.finalizer;
        timer.finalizer = null;
        loop.runGuarded(finalizer);
    }

    private long deadlineAfter(long delayMillis) {
        if (delayMillis < 0) {
            throw new IllegalArgumentException("a timer's delay cannot be negative: " + delayMillis);
        }
        long now = now();
        return now + Math.min(TimeUnit.MILLISECONDS.toNanos(delayMillis), Long.MAX_VALUE - now);
    }

    long now() {
        return nanoClock.getAsLong() - origin;
    }
}
