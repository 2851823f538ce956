package io.aevum.server.internal.transport;

import io.aevum.core.EventLoop;
import io.aevum.core.LoopGroup;
import io.aevum.core.Stream;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.protocol.Request;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** The threads that read, parse and write for the clients under {@code io-threads}, as the main thread sees them. */
final class IoThreads {
    private static final int INITIAL_SET_SIZE = 1024;

    final EventLoop mainLoop;
    final ServerStatistics statistics;
    /** The object into which the main thread unpacks the request that it runs next. */
    final Request scratch;

    private final System.Logger log;
    private final List<IoThread> threads = new ArrayList<>();
    private final LoopGroup group;
    private volatile int maxArgumentLength;
    private int next;

    IoThreads(
            EventLoop mainLoop,
            Config config,
            ServerStatistics statistics,
            Request scratch,
            BooleanSupplier repliesHeld,
            System.Logger log) {
        this.mainLoop = mainLoop;
        this.statistics = statistics;
        this.scratch = scratch;
        this.log = log;
        this.maxArgumentLength = config.maxStringLength();
        config.onChange(List.of(Settings.PROTO_MAX_BULK_LEN), () -> maxArgumentLength = config.maxStringLength());
        if (!config.get(Settings.IO_THREADS_DO_READS)) {
            log.log(Level.INFO, "I/O threads own their sockets, so they read too, whatever io-threads-do-reads says");
        }
        this.group = LoopGroup.start(config.get(Settings.IO_THREADS), "aevum-io", () -> newLoop(repliesHeld));
    }

    /** Gives a stream to the next thread in turn. */
    Link open(Stream stream, LinkListener listener, RequestHandler handler) {
        next = (next + 1) % threads.size();
        return new ThreadedLink(this, threads.get(next), stream, listener, handler);
    }

    /** Sends each thread what this turn has produced for it. */
    void send() {
        for (int i = 0; i < threads.size(); i++) {
            threads.get(i).toSockets.send();
        }
    }

    /** Reads the rest of a batch whose reading a script has interrupted. */
    void deliverInterruptedBatch() {
        threads.forEach(IoThread::deliverInterruptedBatch);
    }

    /** Call it once the main loop has closed, since until then a thread may be waiting for that loop. */
    void stop() {
        send();
        group.shutdown(Duration.ZERO);
    }

    /** Any thread may call it. */
    int maxArgumentLength() {
        return maxArgumentLength;
    }

    /** Any thread may call it. */
    void report(Throwable failure) {
        log.log(Level.ERROR, "Closed a client after an unexpected failure", failure);
    }

    private EventLoop newLoop(BooleanSupplier repliesHeld) {
        EventLoop loop = EventLoop.create(INITIAL_SET_SIZE, mainLoop.apiName());
        loop.setExceptionHandler(this::report);
        threads.add(new IoThread(mainLoop, loop, repliesHeld));
        return loop;
    }
}
