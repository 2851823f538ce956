package io.aevum.bench;

import io.aevum.bench.harness.Growth;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Trial;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Load;
import io.aevum.bench.load.Rate;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Compares what one replica of its own kind costs a primary under SET. */
public final class ReplicaBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rounds",
            "5",
            "--millis",
            "1000",
            "--warm-up-millis",
            "3000",
            "--pipelines",
            "1,16",
            "--keys",
            "1000000",
            "--subject",
            "aevum");

    /** A primary that is alone, and one with a replica. */
    private record Servers(ServerProcess alone, ServerProcess primary, ServerProcess replica) implements AutoCloseable {
        static Servers start(Contender contender, int keys) throws IOException, InterruptedException {
            Servers servers = new Servers(
                    contender.start(), contender.start("--repl-diskless-sync-delay", "0"), contender.start());
            Fill.strings(servers.alone, keys);
            Fill.strings(servers.primary, keys);
            servers.replica.ask("REPLICAOF", "127.0.0.1", Integer.toString(servers.primary.port()));
            Info.await(servers.replica, "master_link_status", "up");
            return servers;
        }

        /** A run ends once the replica has caught up, though only the primary's part is timed. */
        Trial<Rate> replicated(Load load, int millis) throws IOException, InterruptedException {
            Trial<Rate> writes = load.trial(primary, millis);
            awaitReplica();
            return () -> {
                Rate rate = writes.run();
                awaitReplica();
                return rate;
            };
        }

        private void awaitReplica() throws IOException {
            String mark = Long.toString(System.nanoTime());
            try (Client client = primary.connect()) {
                client.call("SET", "mark", mark);
                if (!client.call("WAIT", "1", "60000").equals(List.of("1"))
                        || !replica.ask("GET", "mark").equals(mark)) {
                    throw new IOException("the replica did not catch up");
                }
            }
            if (!replica.ask("DBSIZE").equals(primary.ask("DBSIZE"))) {
                throw new IOException("the replica has not as many keys as its primary");
            }
            if (Info.of(primary).number("sync_full") != 1) {
                throw new IOException("the replica was dropped, and synced again");
            }
        }

        @Override
        public void close() {
            replica.close();
            primary.close();
            alone.close();
        }
    }

    private ReplicaBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, DEFAULTS);
        int keys = options.number("--keys");
        int millis = options.number("--millis");
        // With Redis as the subject too, the table shows the noise.
        Contender subject = Contender.valueOf(options.text("--subject").toUpperCase(Locale.ROOT));
        try (Servers redis = Servers.start(Contender.REDIS, keys);
                Servers aevum = Servers.start(subject, keys)) {
            Growth.header("no replica", "one replica");
            for (int pipeline : options.numbers("--pipelines")) {
                Load sets = Load.test("set", pipeline, keys);
                sets.pace(aevum.alone(), options.number("--warm-up-millis"));
                sets.pace(aevum.primary(), options.number("--warm-up-millis"));
                Growth<Rate> growth = Growth.run(
                        options.number("--rounds"),
                        List.of(sets.trial(redis.alone(), millis), sets.trial(aevum.alone(), millis)),
                        List.of(redis.replicated(sets, millis), aevum.replicated(sets, millis)));
                growth.report("SET/s at pipeline " + pipeline, "%,.0f", Rate::perSecond);
                growth.report("the primary's CPU us/SET", "%.2f", Rate::cpuMicros);
            }
        }
    }
}
