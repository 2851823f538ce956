package io.aevum.bench.loop;

import io.aevum.core.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Tasks handed to an epoll loop on another thread, timed until they have run. The sender spins, so it needs a core. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the set-up.
public class Tasks {
    private static final int BURST = 1000;

    @Param({"Aevum", "Netty"})
    public String loop;

    private final AtomicBoolean finished = new AtomicBoolean();
    private Runnable finish;
    private Executor executor;
    private Runnable shutdown;

    @Setup
    public void open() {
        finish = () -> finished.set(true);
        if (loop.equals("Aevum")) {
            EventLoop aevum = EventLoop.create(1024, "epoll");
            new Thread(() -> {
                        try (aevum) {
                            aevum.run();
                        }
                    })
                    .start();
            executor = aevum;
            shutdown = aevum::stop;
        } else {
            EventLoopGroup netty = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
            executor = netty.next();
            shutdown = () -> netty.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
        }
    }

    /** One task at a time, which often has to wake the loop. */
    @Benchmark
    public void roundTrip() {
        finished.set(false);
        executor.execute(finish);
        while (!finished.get()) {
            Thread.onSpinWait();
        }
    }

    /** Per task, a thousand at a time. */
    @Benchmark
    @OperationsPerInvocation(BURST)
    public void inBurst() {
        for (int i = 1; i < BURST; i++) {
            executor.execute(() -> {});
        }
        roundTrip();
    }

    @TearDown
    public void close() {
        shutdown.run();
    }
}
