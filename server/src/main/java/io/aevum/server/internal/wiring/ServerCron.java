package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.core.TimeHandler;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The one timer behind all periodic work. It fires {@code hz} times a second, and runs the jobs that are due. */
final class ServerCron implements TimeHandler {
    /** The period of a job that runs each time the timer fires. */
    static final long EVERY_TIME = 0;

    private final Config config;
    private final ServerClock clock;
    private final System.Logger log;
    private final List<Job> jobs = new ArrayList<>();

    private static final class Job {
        final String name;
        final long periodNanos;
        final Runnable work;
        long lastRunNanos;

        Job(String name, long periodNanos, Runnable work, long nowNanos) {
            this.name = name;
            this.periodNanos = periodNanos;
            this.work = work;
            this.lastRunNanos = nowNanos;
        }
    }

    ServerCron(Config config, ServerClock clock, System.Logger log) {
        this.config = config;
        this.clock = clock;
        this.log = log;
    }

    /** Adds a job, which runs after those added before it. */
    void add(String name, long periodMillis, Runnable work) {
        jobs.add(new Job(name, TimeUnit.MILLISECONDS.toNanos(periodMillis), work, clock.nanos()));
    }

    long intervalMillis() {
        return 1000L / config.get(Settings.HZ);
    }

    @Override
    public long onTime(EventLoop loop, long id) {
        clock.refresh();
        for (int i = 0; i < jobs.size(); i++) {
            Job job = jobs.get(i);
            if (clock.nanos() - job.lastRunNanos >= job.periodNanos) {
                job.lastRunNanos = clock.nanos();
                run(job);
            }
        }
        return intervalMillis();
    }

    /** An exception that reached the loop would end the timer, and with it every job. */
    private void run(Job job) {
        try {
            job.work.run();
        } catch (RuntimeException | OutOfMemoryError e) {
            log.log(Level.ERROR, "The periodic job '" + job.name + "' failed", e);
        }
    }
}
