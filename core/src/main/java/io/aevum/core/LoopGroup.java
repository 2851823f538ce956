package io.aevum.core;

import io.aevum.core.internal.Staging;
import io.aevum.core.internal.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Several loops, each on a thread of its own, among which an accepting loop deals out its connections. Any thread may
 * call it. A hand-over costs one task, and after it a connection never leaves its loop.
 */
public final class LoopGroup implements AutoCloseable {
    private static final Duration DEFAULT_GRACE = Duration.ofSeconds(5);

    private final List<EventLoop> loops;
    private final List<String> backendNames;
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicInteger turn = new AtomicInteger();

    private LoopGroup(List<EventLoop> loops, String name) {
        this.loops = List.copyOf(loops);
        this.backendNames = loops.stream().map(EventLoop::apiName).toList();
        for (EventLoop loop : loops) {
            Runnable body = () -> runAndClose(loop);
            threads.add(new Thread(() -> Staging.freeAfter(body), name + "-" + (threads.size() + 1)));
        }
    }

    /**
     * Starts {@code size} loops, on threads named {@code name-1} and so on.
     *
     * @param factory makes each loop, on the calling thread and with the back end of the streams that it will be handed
     */
    public static LoopGroup start(int size, String name, Supplier<EventLoop> factory) {
        if (size <= 0) {
            throw new IllegalArgumentException("a group needs at least one loop, not " + size);
        }
        List<EventLoop> loops = new ArrayList<>();
        try {
            while (loops.size() < size) {
                loops.add(factory.get());
            }
        } catch (RuntimeException e) {
            loops.forEach(EventLoop::close);
            throw e;
        }
        LoopGroup group = new LoopGroup(loops, name);
        group.threads.forEach(Thread::start);
        return group;
    }

    /**
     * Hands a stream to the next loop in turn, and calls {@code opener} on that loop's thread. If that throws, the stream
     * is closed. A loop that has stopped is passed over. If this method throws, the stream is still the caller's.
     *
     * @throws IllegalArgumentException if the stream is of another back end than the loop
     * @throws RejectedExecutionException if the group has shut down, or all of its loops have stopped
     */
    public void handOver(Stream stream, BiConsumer<EventLoop, Stream> opener) {
        int index = Math.floorMod(turn.getAndIncrement(), loops.size());
        for (int tried = 0; tried < loops.size(); tried++) {
            EventLoop loop = loops.get(index);
            Connections.checkBackend(stream, backendNames.get(index));
            if (!loop.isEnding() && loop.executeUnlessClosing(() -> receive(loop, stream, opener))) {
                // The loops that were passed over give up their turns, or the next one would get them all.
                turn.addAndGet(tried);
                return;
            }
            index = (index + 1) % loops.size();
        }
        throw new RejectedExecutionException("every event loop of the group has stopped");
    }

    /**
     * Has every connection {@linkplain Connection#closeAfterFlush close after its output}, closes those still open when
     * the grace period ends, and closes the loops. It returns when their threads have ended, unless it is called on one.
     */
    public void shutdown(Duration grace) {
        long graceMillis = Math.max(TimeUnit.MILLISECONDS.convert(grace), 0);
        for (EventLoop loop : loops) {
            loop.executeUnlessClosing(() -> loop.connections().shutdown.drain(graceMillis));
        }
        if (!threads.contains(Thread.currentThread())) {
            threads.forEach(Threads::join);
        }
    }

    /** Shuts down with five seconds of grace. */
    @Override
    public void close() {
        shutdown(DEFAULT_GRACE);
    }

    /** Runs on the loop, which may have been stopped since it was chosen. */
    private void receive(EventLoop loop, Stream stream, BiConsumer<EventLoop, Stream> opener) {
        int fd = stream.fd();
        Connections connections = loop.connections();
        try {
            if (loop.isEnding()) {
                handOver(stream, opener);
            } else {
                opener.accept(loop, stream);
            }
        } catch (Throwable failure) {
            connections.abandon(fd, stream, failure);
        }
    }

    private static void runAndClose(EventLoop loop) {
        try (loop) {
            loop.run();
        }
    }
}
