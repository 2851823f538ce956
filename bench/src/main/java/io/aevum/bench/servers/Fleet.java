package io.aevum.bench.servers;

import io.aevum.bench.harness.Trial;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A running server for each contender of a {@link Lineup}, in its order. */
public record Fleet(List<String> names, List<ServerProcess> servers) implements AutoCloseable {
    /** Readies one server, and returns what it is to do in each round. */
    @FunctionalInterface
    public interface Plan<R> {
        Trial<R> on(ServerProcess server) throws IOException, InterruptedException;
    }

    public <R> List<Trial<R>> trials(Plan<R> plan) throws IOException, InterruptedException {
        List<Trial<R>> trials = new ArrayList<>();
        for (ServerProcess server : servers) {
            trials.add(plan.on(server));
        }
        return trials;
    }

    /** The servers that have a compiler to warm. */
    public List<ServerProcess> onJvm() {
        return servers.stream().filter(ServerProcess::isJvm).toList();
    }

    @Override
    public void close() {
        servers.forEach(ServerProcess::close);
    }
}
