package io.aevum.bench.load;

import io.aevum.bench.harness.Trial;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;

/** Requests of one kind, from many clients. */
public interface Workload {
    int CLIENTS = 50;

    /** Brings a server to the state that a run of so many requests starts from. It is not timed. */
    @FunctionalInterface
    interface Preparation {
        void prepare(ServerProcess server, int requests) throws IOException;
    }

    String title();

    int pipeline();

    Rate run(ServerProcess server, int requests) throws IOException, InterruptedException;

    /** Warms a server with ever longer runs, until one lasts about the given time. Returns its requests a second. */
    default double pace(ServerProcess server, int millis) throws IOException, InterruptedException {
        int requests = 2 * CLIENTS * pipeline();
        while (true) {
            double perSecond = run(server, requests).perSecond();
            if (requests / perSecond * 1e3 >= 0.6 * millis) {
                server.awaitQuiet();
                return perSecond;
            }
            // A short run's rate is too rough to be trusted far.
            requests = (int) Math.min(requestsIn(millis, perSecond), 30L * requests);
        }
    }

    /** Whole batches, and at least one for each client. */
    default int requestsIn(int millis, double perSecond) {
        return Math.max((int) (perSecond * millis / 1e3) / pipeline(), CLIENTS) * pipeline();
    }

    /** A run that lasts about the given time. */
    default Trial<Rate> trial(ServerProcess server, int millis) throws IOException, InterruptedException {
        int requests = requestsIn(millis, pace(server, millis));
        return () -> run(server, requests);
    }

    /** This workload, with a preparation before each run. */
    default Workload after(Preparation preparation) {
        Workload timed = this;
        return new Workload() {
            @Override
            public String title() {
                return timed.title();
            }

            @Override
            public int pipeline() {
                return timed.pipeline();
            }

            @Override
            public Rate run(ServerProcess server, int requests) throws IOException, InterruptedException {
                preparation.prepare(server, requests);
                return timed.run(server, requests);
            }
        };
    }
}
