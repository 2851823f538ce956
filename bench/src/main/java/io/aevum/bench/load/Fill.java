package io.aevum.bench.load;

import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Stores the data that workloads start from, under the names that {@code redis-benchmark} uses. */
public final class Fill {
    public static final int KEYS = 1_000_000;
    static final String VALUE = "x".repeat(16);

    private static final int BATCH = 1000;
    private static final int DIGITS = 12;
    private static final int HASH_FIELDS = 10;

    private Fill() {}

    /** Keys of 16 bytes with values of 16. */
    public static void strings(ServerProcess server, int keys) throws IOException {
        strings(server, 0, keys, VALUE);
    }

    public static void strings(ServerProcess server, int database, int keys, String value) throws IOException {
        try (Client client = server.connect()) {
            client.call("SELECT", Integer.toString(database));
            send(client, keys, number -> new String[] {"SET", key(number), value});
        }
    }

    /** Keys of 16 bytes, each with ten fields of 7 bytes and values of 16. */
    public static void hashes(ServerProcess server, int keys) throws IOException {
        List<String> words = new ArrayList<>(List.of("HSET", ""));
        for (int field = 0; field < HASH_FIELDS; field++) {
            words.addAll(List.of("field:" + field, VALUE));
        }
        send(server, keys, number -> {
            words.set(1, key(number));
            return words.toArray(String[]::new);
        });
    }

    /** One collection, by a command such as {@code SADD} that takes the words of many elements at once. */
    static void collection(
            ServerProcess server, String command, String key, int size, IntFunction<List<String>> element)
            throws IOException {
        try (Client client = server.connect()) {
            for (int first = 0; first < size; first += BATCH) {
                List<String> words = new ArrayList<>(List.of(command, key));
                for (int number = first; number < Math.min(size, first + BATCH); number++) {
                    words.addAll(element.apply(number));
                }
                client.call(words.toArray(String[]::new));
            }
        }
    }

    static void send(ServerProcess server, int count, IntFunction<String[]> command) throws IOException {
        try (Client client = server.connect()) {
            send(client, count, command);
        }
    }

    static String key(int number) {
        return numbered("key:", number);
    }

    static String numbered(String prefix, int number) {
        String digits = Integer.toString(number);
        return prefix + "0".repeat(DIGITS - digits.length()) + digits;
    }

    private static void send(Client client, int count, IntFunction<String[]> command) throws IOException {
        for (int first = 0; first < count; first += BATCH) {
            int size = Math.min(BATCH, count - first);
            for (int i = 0; i < size; i++) {
                client.queue(command.apply(first + i));
            }
            client.flush();
            for (int i = 0; i < size; i++) {
                client.read();
            }
        }
    }
}
