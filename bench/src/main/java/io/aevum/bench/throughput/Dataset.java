package io.aevum.bench.throughput;

import io.aevum.bench.generator.Writers;
import io.aevum.bench.generator.Writers.Write;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;

/** The data that a command works on, in a database of its own, and the check that a run really changed it. */
sealed interface Dataset {
    int LOADER_CLIENTS = 2;
    int LOADER_PIPELINE = 500;

    int database();

    /** Readies the data for a run of so many requests. */
    void prepare(ServerProcess server, int requests) throws IOException, InterruptedException;

    /** Fails unless the data is as that run must have left it. */
    void check(ServerProcess server, int requests) throws IOException;

    default List<String> ask(ServerProcess server, String... command) throws IOException {
        try (Client client = server.connect()) {
            client.call("SELECT", Integer.toString(database()));
            return client.call(command);
        }
    }

    default long count(ServerProcess server, String... command) throws IOException {
        return Long.parseLong(ask(server, command).get(0));
    }

    default void expect(ServerProcess server, long least, long most, String... command) throws IOException {
        long count = count(server, command);
        if (count < least || count > most) {
            throw new IOException(String.join(" ", command) + " answered " + count + " after a run, and not "
                    + (least == most ? "" : least + " to ") + most);
        }
    }

    default void store(ServerProcess server, int count, Write write) throws IOException {
        try (Writers loaders = new Writers(server.port(), LOADER_CLIENTS, LOADER_PIPELINE)) {
            loaders.select(database());
            loaders.send(count, write);
        }
    }

    /** Keys that are stored once, and that every run reads or overwrites. */
    record Shared(int database, int keys, Write filling) implements Dataset {
        @Override
        public void prepare(ServerProcess server, int requests) throws IOException, InterruptedException {
            if (count(server, "DBSIZE") == 0) {
                store(server, keys, filling);
                server.awaitQuiet();
            }
        }

        @Override
        public void check(ServerProcess server, int requests) throws IOException {
            expect(server, keys, keys, "DBSIZE");
        }
    }

    /**
     * Data that each run builds from nothing.
     *
     * @param names how many members or keys the requests draw from at random, or {@link #ALL_NEW}
     * @param size the command that counts the data
     */
    record Growing(int database, int names, List<String> size) implements Dataset {
        /** Every request adds an element. */
        static final int ALL_NEW = 0;

        /** How far the number of distinct names may be from its mean, in square roots of that mean. */
        private static final int TOLERANCE = 6;

        @Override
        public void prepare(ServerProcess server, int requests) throws IOException, InterruptedException {
            ask(server, "FLUSHDB", "SYNC");
            server.awaitQuiet();
        }

        @Override
        public void check(ServerProcess server, int requests) throws IOException {
            double mean = names == ALL_NEW ? requests : names * (1 - Math.pow(1 - 1.0 / names, requests));
            double slack = names == ALL_NEW ? 0 : TOLERANCE * Math.sqrt(mean);
            expect(server, Math.round(mean - slack), Math.round(mean + slack), size.toArray(String[]::new));
        }
    }

    /**
     * A collection that is stocked before each run with more elements than the run takes.
     *
     * @param size the command that counts its elements
     */
    record Draining(int database, Write stocking, List<String> size) implements Dataset {
        private static final int SPARE_ELEMENTS = 10_000;

        @Override
        public void prepare(ServerProcess server, int requests) throws IOException, InterruptedException {
            ask(server, "FLUSHDB", "SYNC");
            store(server, requests + SPARE_ELEMENTS, stocking);
            server.awaitQuiet();
        }

        @Override
        public void check(ServerProcess server, int requests) throws IOException {
            expect(server, SPARE_ELEMENTS, SPARE_ELEMENTS, size.toArray(String[]::new));
        }
    }
}
