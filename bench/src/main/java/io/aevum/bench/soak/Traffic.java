package io.aevum.bench.soak;

import io.aevum.bench.harness.Background;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Mix;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** The soak's clients, each on a thread of its own and at a bounded rate. An unexpected reply ends its thread. */
public final class Traffic {
    private static final int VISITS_PER_SECOND = 50;
    private static final int BALLAST_PER_SECOND = 500;
    private static final int SAVE_PERIOD_SECONDS = 5;
    private static final String BALLAST = "b".repeat(1000);

    /** How a visitor leaves: it sends these commands, and hangs up without the last reply. {@code #} is its number. */
    private static final List<String> VISITS = List.of(
            "SET visitor v ; QUIT",
            "SUBSCRIBE channel:# ; PSUBSCRIBE pattern:#:*",
            "PING ; BLPOP never:# 0",
            "PING ; XREAD BLOCK 0 STREAMS never:# $",
            "BZPOPMIN never:# 0.001 ; PING",
            "WATCH watched:# ; MULTI ; SET watched:# v",
            "HELLO 3 ; CLIENT TRACKING on BCAST PREFIX tracked:#: ; CLIENT SETNAME visitor:#");

    @FunctionalInterface
    private interface Step {
        void take(long number) throws IOException;
    }

    private final ServerProcess server;
    private final List<Background<Long>> workers = new ArrayList<>();
    private volatile boolean stopped;

    /** Fills the server past its {@code maxmemory}, so that it is in its steady state soon, and sets off. */
    public Traffic(ServerProcess server, int maxMemoryBytes, int lapsPerSecond) throws IOException {
        this.server = server;
        Fill.strings(server, 0, maxMemoryBytes / BALLAST.length(), BALLAST);
        workers.add(new Background<>(() -> {
            try (Mix mix = new Mix(server)) {
                return repeat(lapsPerSecond, number -> mix.lap());
            }
        }));
        workers.add(new Background<>(() -> {
            try (Client client = server.connect()) {
                return repeat(BALLAST_PER_SECOND, number -> client.call("SET", "ballast:" + number, BALLAST));
            }
        }));
        workers.add(new Background<>(() -> repeat(VISITS_PER_SECOND, this::visit)));
        workers.add(new Background<>(() -> repeat(1.0 / SAVE_PERIOD_SECONDS, this::save)));
    }

    /** Throws what ended a client, if anything has. */
    public void check() throws IOException, InterruptedException {
        for (Background<Long> worker : workers) {
            if (stopped || worker.isDone()) {
                worker.await();
            }
        }
    }

    public void stop() throws IOException, InterruptedException {
        stopped = true;
        check();
    }

    private long repeat(double perSecond, Step step) throws IOException {
        long start = System.nanoTime();
        long steps = 0;
        while (!stopped) {
            step.take(steps++);
            LockSupport.parkNanos(start + (long) (steps * 1e9 / perSecond) - System.nanoTime());
        }
        return steps;
    }

    private void visit(long number) throws IOException {
        String[] commands = VISITS.get((int) (number % VISITS.size()))
                .replace("#", Long.toString(number))
                .split(" ; ", -1);
        try (Client client = server.connect()) {
            for (String command : commands) {
                client.queue(command.split(" ", -1));
            }
            client.flush();
            for (int i = 1; i < commands.length; i++) {
                client.read();
            }
        }
    }

    /** Nothing else starts either, so there is no race with the look at INFO. */
    private void save(long number) throws IOException {
        Info info = Info.of(server);
        if (info.number("rdb_bgsave_in_progress") + info.number("aof_rewrite_in_progress") == 0) {
            server.ask(number % 2 == 0 ? "BGSAVE" : "BGREWRITEAOF");
        }
    }
}
