package io.aevum.bench;

import io.aevum.bench.harness.Growth;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Trial;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Load;
import io.aevum.bench.load.Rate;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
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
            "1000000");

    /** A primary with a replica of its own kind. */
    private record Pair(ServerProcess primary, ServerProcess replica) {
        static Pair link(ServerProcess primary, ServerProcess replica) throws IOException, InterruptedException {
            replica.ask("REPLICAOF", "127.0.0.1", Integer.toString(primary.port()));
            Info.await(replica, "master_link_status", "up");
            return new Pair(primary, replica);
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
    }

    private ReplicaBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, DEFAULTS);
        int keys = options.number("--keys");
        int millis = options.number("--millis");
        Lineup lineup = Lineup.of(options);
        try (Fleet alone = lineup.start(contender -> startFilled(contender, keys));
                Fleet primaries = lineup.start(contender -> startFilled(contender, keys));
                Fleet replicas = lineup.start(Contender::start)) {
            List<Pair> pairs = new ArrayList<>();
            for (int i = 0; i < primaries.servers().size(); i++) {
                pairs.add(
                        Pair.link(primaries.servers().get(i), replicas.servers().get(i)));
            }
            Growth.header(lineup.names(), "no replica", "one replica");
            for (int pipeline : options.numbers("--pipelines")) {
                Load sets = Load.test("set", pipeline, keys);
                for (Fleet fleet : List.of(alone, primaries)) {
                    for (ServerProcess server : fleet.onJvm()) {
                        sets.pace(server, options.number("--warm-up-millis"));
                    }
                }
                List<Trial<Rate>> replicated = new ArrayList<>();
                for (Pair pair : pairs) {
                    replicated.add(pair.replicated(sets, millis));
                }
                Growth<Rate> growth = Growth.run(
                        options.number("--rounds"), alone.trials(server -> sets.trial(server, millis)), replicated);
                growth.report("SET/s at pipeline " + pipeline, "%,.0f", Rate::perSecond);
                growth.report("the primary's CPU us/SET", "%.2f", Rate::cpuMicros);
            }
        }
    }

    private static ServerProcess startFilled(Contender contender, int keys) throws IOException, InterruptedException {
        ServerProcess server = contender.start("--repl-diskless-sync-delay", "0");
        Fill.strings(server, keys);
        return server;
    }
}
