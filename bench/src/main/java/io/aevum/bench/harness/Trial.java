package io.aevum.bench.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One contender's run, which is repeated in every round. */
@FunctionalInterface
public interface Trial<R> {
    R run() throws IOException, InterruptedException;

    /** Runs each trial once a round, taking turns to go first. Returns each trial's results, by round. */
    static <R> List<List<R>> alternate(int rounds, List<Trial<R>> trials) throws IOException, InterruptedException {
        List<List<R>> results = new ArrayList<>();
        trials.forEach(trial -> results.add(new ArrayList<>()));
        for (int round = 0; round < rounds; round++) {
            for (int turn = 0; turn < trials.size(); turn++) {
                int next = (round + turn) % trials.size();
                results.get(next).add(trials.get(next).run());
            }
        }
        return results;
    }
}
