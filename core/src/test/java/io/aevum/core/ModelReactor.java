package io.aevum.core;

import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.NO_MORE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The loop's rules with maps and lists. Every descriptor is writable, some are readable, and they fire in order. */
final class ModelReactor implements RandomProgram.Reactor {
    private static final int NOBODY = -1;

    private final RandomProgram program;
    private final Set<Integer> readable;
    private final Map<Integer, Watch> watches = new TreeMap<>();
    private final Map<Integer, Long> deadlines = new TreeMap<>();
    private final Deque<Integer> due = new ArrayDeque<>();
    private final Set<Integer> running = new HashSet<>();
    private int setSize;
    private long now;

    ModelReactor(RandomProgram program, Set<Integer> readable, int setSize) {
        this.program = program;
        this.readable = readable;
        this.setSize = setSize;
    }

    @Override
    public void add(int fd, int mask, int handler, int data) {
        if (fd >= setSize) {
            throw new IllegalArgumentException();
        }
        Watch watch = watches.computeIfAbsent(fd, unused -> new Watch());
        watch.mask |= mask;
        watch.data = data;
        watch.reader = (mask & READABLE) == NONE ? watch.reader : handler;
        watch.writer = (mask & WRITABLE) == NONE ? watch.writer : handler;
    }

    @Override
    public void delete(int fd, int mask) {
        watches.computeIfPresent(fd, (unused, watch) -> {
            watch.mask &= ~((mask & WRITABLE) == NONE ? mask : mask | BARRIER);
            return watch.mask == NONE ? null : watch;
        });
    }

    @Override
    public String describe(int fd) {
        Watch watch = watches.get(fd);
        return (watch == null ? "0 null" : watch.mask + " " + watch.data) + " of " + setSize;
    }

    @Override
    public void resize(int size) {
        if (watches.keySet().stream().anyMatch(fd -> fd >= size)) {
            throw new IllegalArgumentException();
        }
        setSize = size;
    }

    @Override
    public void createTimer(int timer, long delay) {
        deadlines.put(timer, now + delay);
    }

    @Override
    public boolean deleteTimer(int timer) {
        if (deadlines.remove(timer) != null || due.remove(timer)) {
            program.onFinalize(timer);
            return true;
        }
        return running.remove(timer);
    }

    @Override
    public void advance(long millis) {
        now += millis;
    }

    @Override
    public int turn() {
        List<Fired> batch = new ArrayList<>();
        watches.forEach((fd, watch) ->
                batch.add(new Fired(fd, watch, watch.mask & (WRITABLE | (readable.contains(fd) ? READABLE : NONE)))));
        int handled = 0;
        for (Fired fired : batch) {
            boolean barrier = (fired.watch.mask & BARRIER) != NONE;
            int first = call(fired, barrier ? WRITABLE : READABLE, NOBODY);
            int second = call(fired, barrier ? READABLE : WRITABLE, first);
            handled += first == NOBODY && second == NOBODY ? 0 : 1;
        }
        return handled + runTimers();
    }

    @Override
    public void close() {
        deadlines.keySet().forEach(program::onFinalize);
    }

    /** An event belongs to the watch that was polled. Once that is deleted, its mask stays empty. */
    private int call(Fired fired, int direction, int called) {
        int handler = direction == READABLE ? fired.watch.reader : fired.watch.writer;
        int mask = fired.mask & fired.watch.mask;
        if ((mask & direction) == NONE || handler == called) {
            return NOBODY;
        }
        program.onFile(handler, fired.fd, fired.watch.data, mask);
        return handler;
    }

    private int runTimers() {
        deadlines.keySet().stream()
                .filter(timer -> deadlines.get(timer) <= now)
                .sorted(Comparator.comparing(deadlines::get))
                .forEach(due::add);
        due.forEach(deadlines::remove);
        int handled = 0;
        for (; !due.isEmpty(); handled++) {
            int timer = due.remove();
            running.add(timer);
            long delay = program.onTimer(timer);
            if (running.remove(timer) && delay != NO_MORE) {
                createTimer(timer, delay);
            } else {
                program.onFinalize(timer);
            }
        }
        return handled;
    }

    private record Fired(int fd, Watch watch, int mask) {}

    private static final class Watch {
        int mask;
        int data;
        int reader;
        int writer;
    }
}
