package io.aevum.core;

import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.NO_MORE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Random calls on a reactor, also from inside its handlers. Two reactors that behave alike give the same trace. */
final class RandomProgram {
    /** The calls under test. File handlers and timers go by number, and call back into the program. */
    interface Reactor {
        void add(int fd, int mask, int handler, int data);

        void delete(int fd, int mask);

        String describe(int fd);

        void resize(int setSize);

        void createTimer(int timer, long delay);

        boolean deleteTimer(int timer);

        void advance(long millis);

        int turn();

        void close();
    }

    static final int HANDLERS = 3;

    private static final int[] MASKS = {
        READABLE, WRITABLE, READABLE | WRITABLE, WRITABLE | BARRIER, READABLE | WRITABLE | BARRIER
    };

    private final List<String> trace = new ArrayList<>();
    private final Random random;
    private final List<Integer> fds;
    private Reactor reactor;
    private int stepsLeft;
    private int timers;
    private int depth;

    RandomProgram(long seed, int steps, List<Integer> fds) {
        this.random = new Random(seed);
        this.stepsLeft = steps;
        this.fds = fds;
    }

    List<String> runOn(Reactor target) {
        reactor = target;
        while (stepsLeft > 0) {
            step();
        }
        trace.add("last turn " + reactor.turn());
        int end = trace.size();
        reactor.close();
        // Close promises no order among finalizers.
        Collections.sort(trace.subList(end, trace.size()));
        return trace;
    }

    void onFile(int handler, int fd, Object data, int mask) {
        trace.add("handler " + handler + " fd " + fd + " data " + data + " mask " + mask);
        someSteps();
    }

    long onTimer(int timer) {
        trace.add("timer " + timer);
        someSteps();
        return random.nextBoolean() ? NO_MORE : random.nextInt(4);
    }

    void onFinalize(int timer) {
        trace.add("finalize " + timer);
    }

    private void someSteps() {
        for (int i = random.nextInt(4); i > 0 && stepsLeft > 0; i--) {
            step();
        }
    }

    private void step() {
        stepsLeft--;
        int fd = fds.get(random.nextInt(fds.size()));
        int mask = MASKS[random.nextInt(MASKS.length)];
        try {
            switch (random.nextInt(13)) {
                case 0, 1, 2 -> reactor.add(fd, mask, random.nextInt(HANDLERS), stepsLeft);
                case 3, 4 -> reactor.delete(fd, mask);
                case 5 -> reactor.resize(Math.max(1, fd + random.nextInt(3) * random.nextInt(20)));
                case 6, 7 -> reactor.createTimer(timers++, random.nextInt(4));
                case 8 -> trace.add("deleted " + (timers > 0 && reactor.deleteTimer(recentTimer())));
                case 9 -> reactor.advance(random.nextInt(3));
                default -> turn();
            }
        } catch (IllegalArgumentException refused) {
            trace.add("refused");
        }
        trace.add(fd + " is " + reactor.describe(fd));
    }

    private int recentTimer() {
        return timers - 1 - random.nextInt(Math.min(timers, 6));
    }

    private void turn() {
        if (depth < 3) {
            depth++;
            trace.add("handled " + reactor.turn());
            depth--;
        }
    }
}
