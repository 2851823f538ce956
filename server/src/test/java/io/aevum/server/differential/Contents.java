package io.aevum.server.differential;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads all of a server's data through its commands, in a form that is equal for servers with equal data. */
public final class Contents {
    private static final Pattern DATABASE = Pattern.compile("db(\\d+):keys=");

    /** Valkey allows later times than Redis, and Aevum shortens them to this. */
    private static final long LATEST_FIELD_TIME = (1L << 46) - 1;

    private Contents() {}

    /**
     * Maps {@code db0 "key"} to the key's type, deadline and value. A hash comes with its fields' deadlines, and a stream with its groups, consumers and
     * pending entries, less their times. Encodings and lags are left out.
     */
    public static SortedMap<String, String> of(RunningServer server) {
        try (RespClient client = RespClient.connect(server.port())) {
            return of(client);
        }
    }

    /** As {@link #of(RunningServer)}, on a RESP2 connection whose selected database it changes. */
    public static SortedMap<String, String> of(RespClient client) {
        return of(client, ReleaseDifferences::stored);
    }

    /** @param streamPart gives the part of a stream's description that is to be compared */
    static SortedMap<String, String> of(RespClient client, UnaryOperator<Resp> streamPart) {
        SortedMap<String, String> contents = new TreeMap<>();
        DATABASE.matcher(client.call("INFO", "keyspace").text())
                .results()
                .forEach(database -> read(client, database.group(1), contents, streamPart));
        return contents;
    }

    private static void read(
            RespClient client, String database, SortedMap<String, String> contents, UnaryOperator<Resp> streamPart) {
        List<Resp> keys = Call.pipeline(client, List.of(Call.of("SELECT", database), Call.of("KEYS", "*")))
                .get(1)
                .items();
        List<Resp> types = Call.pipeline(
                client, keys.stream().map(key -> Call.of("TYPE", key.raw())).toList());
        List<Call> reads = new ArrayList<>();
        for (int i = 0; i < keys.size(); i++) {
            reads.add(Call.of("PEXPIRETIME", keys.get(i).raw()));
            reads.add(reading(types.get(i).text(), keys.get(i).raw()));
        }
        List<Resp> replies = Call.pipeline(client, reads);
        for (int i = 0; i < keys.size(); i++) {
            String type = types.get(i).text();
            Resp value = canonical(type, replies.get(2 * i + 1), streamPart);
            contents.put(
                    "db" + database + " " + keys.get(i),
                    type + " until " + replies.get(2 * i).integer() + " " + value
                            + (type.equals("hash") ? fieldTimes(client, keys.get(i), replies.get(2 * i + 1)) : ""));
        }
    }

    /** Nothing if no field expires, or if the server is too old to be asked. */
    private static String fieldTimes(RespClient client, Resp key, Resp pairs) {
        int count = pairs.items().size() / 2;
        List<String> words = new ArrayList<>(List.of("HPEXPIRETIME", key.raw(), "FIELDS", Integer.toString(count)));
        IntStream.range(0, count).forEach(i -> words.add(pairs.item(2 * i).raw()));
        List<Resp> times =
                Call.pipeline(client, List.of(new Call(words))).get(0).items();
        SortedMap<String, Long> expiring = new TreeMap<>();
        for (int i = 0; i < times.size(); i++) {
            if (times.get(i).integer() >= 0) {
                expiring.put(pairs.item(2 * i).toString(), Math.min(times.get(i).integer(), LATEST_FIELD_TIME));
            }
        }
        return expiring.isEmpty() ? "" : " with fields until " + expiring;
    }

    private static Call reading(String type, String key) {
        return switch (type) {
            case "list" -> Call.of("LRANGE", key, "0", "-1");
            case "hash" -> Call.of("HGETALL", key);
            case "set" -> Call.of("SMEMBERS", key);
            case "zset" -> Call.of("ZRANGE", key, "0", "-1", "WITHSCORES");
            case "stream" -> Call.of("XINFO", "STREAM", key, "FULL", "COUNT", "0");
            default -> Call.of("GET", key);
        };
    }

    private static Resp canonical(String type, Resp value, UnaryOperator<Resp> streamPart) {
        return switch (type) {
            case "hash" -> Replies.sorted(value, 2);
            case "set" -> Replies.sorted(value, 1);
            case "stream" -> streamPart.apply(value);
            default -> value;
        };
    }
}
