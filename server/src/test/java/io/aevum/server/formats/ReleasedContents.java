package io.aevum.server.formats;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Describes a server's data by what a later release must keep. Fields are asked for by name, since replies may gain more.
 * Encodings, a group's lag and a consumer's idle time are left out.
 */
final class ReleasedContents {
    private static final int DATABASES = 16;

    private ReleasedContents() {}

    /** Maps {@code db0 "key"} to the key's type, expiry time and value, and {@code library "name"} to its code. */
    static Map<String, String> of(RespClient client) {
        Map<String, String> contents = new TreeMap<>();
        for (int database = 0; database < DATABASES; database++) {
            client.call("SELECT", database);
            for (Resp key : client.call("KEYS", "*").items()) {
                String type = client.call("TYPE", key.bytes()).text();
                long expiry = client.call("PEXPIRETIME", key.bytes()).integer();
                contents.put(
                        "db" + database + " " + key,
                        type + " until " + expiry + " " + value(client, type, key.bytes()));
            }
        }
        client.call("SELECT", 0);
        for (Resp library : client.call("FUNCTION", "LIST", "WITHCODE").items()) {
            contents.put(
                    "library " + library.field("library_name"),
                    library.field("library_code").toString());
        }
        return contents;
    }

    private static Object value(RespClient client, String type, byte[] key) {
        return switch (type) {
            case "string" -> client.call("GET", key);
            case "list" -> client.call("LRANGE", key, 0, -1);
            case "set" ->
                client.call("SMEMBERS", key).items().stream()
                        .map(Resp::toString)
                        .sorted()
                        .toList();
            case "hash" -> sortedPairs(client.call("HGETALL", key));
            case "zset" -> client.call("ZRANGE", key, 0, -1, "WITHSCORES");
            case "stream" -> stream(client.call("XINFO", "STREAM", key, "FULL", "COUNT", 0));
            default -> throw new AssertionError("no released file holds a " + type);
        };
    }

    private static List<String> sortedPairs(Resp pairs) {
        return IntStream.range(0, pairs.items().size() / 2)
                .mapToObj(pair -> pairs.item(2 * pair) + ": " + pairs.item(2 * pair + 1))
                .sorted()
                .toList();
    }

    private static String stream(Resp stream) {
        return fields(stream, "length", "last-generated-id", "max-deleted-entry-id", "entries-added", "entries")
                + " groups "
                + stream.field("groups").items().stream()
                        .map(ReleasedContents::group)
                        .toList();
    }

    private static String group(Resp group) {
        return fields(group, "name", "last-delivered-id", "entries-read", "pending") + " consumers "
                + group.field("consumers").items().stream()
                        .map(consumer -> fields(consumer, "name", "pending"))
                        .toList();
    }

    private static List<String> fields(Resp reply, String... names) {
        return Stream.of(names).map(name -> name + " " + reply.field(name)).toList();
    }
}
