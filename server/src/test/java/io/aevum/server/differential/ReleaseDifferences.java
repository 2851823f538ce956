package io.aevum.server.differential;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.Resp.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;

/** Where Aevum has moved on from Redis 7.0 in every reply style, so that the two cannot be compared. */
final class ReleaseDifferences {
    /** XINFO's added fields, each with the value that it has while the feature behind it is not in use. */
    private static final Map<String, Long> UNUSED = Map.of(
            "idmp-duration", 100L,
            "idmp-maxsize", 100L,
            "pids-tracked", 0L,
            "iids-tracked", 0L,
            "iids-added", 0L,
            "iids-duplicates", 0L,
            "nacked-count", 0L);

    /** Redis 7.0 has no active times, not even in its files, and it works out wrong lags from the same data. */
    private static final Set<String> NOT_STORED = Set.of("active-time", "inactive", "lag");

    private ReleaseDifferences() {}

    /** Whether Redis 7.0 refuses a call that Aevum now runs, or refuses in another way. */
    static boolean isNewSinceRedis7(Call call) {
        return switch (call.name()) {
            case "ZRANK", "ZREVRANK" -> call.words().size() > 3;
            case "XREAD", "XREADGROUP" -> call.has("+");
            case "ZUNION", "ZINTER", "ZUNIONSTORE", "ZINTERSTORE" -> call.has("COUNT");
            default -> false;
        };
    }

    /** Whether the two replies differ only as they have come to since Redis 7.0. */
    static boolean explainsSinceRedis7(Call call, Resp expected, Resp actual) {
        if (expected.type() == Type.ERROR && actual.type() == Type.ERROR) {
            return expected.raw().equals("ERR timeout is negative")
                    && actual.raw().equals("ERR timeout is out of range");
        }
        return switch (call.name()) {
            case "XINFO" -> sharedWithRedis7(expected).equals(sharedWithRedis7(actual));
            case "XGROUP" ->
                call.has("CREATECONSUMER")
                        && expected.toString().equals(":1")
                        && actual.toString().equals(":0");
            default -> false;
        };
    }

    /** The part of XINFO's reply that any release has after loading the same file or following the same primary. */
    static Resp stored(Resp info) {
        return without(
                Replies.streamInfo(info),
                (field, value) -> NOT_STORED.contains(field)
                        || (UNUSED.containsKey(field)
                                && value.type() == Type.INTEGER
                                && value.integer() == UNUSED.get(field)));
    }

    /**
     * The part of XINFO's reply that Redis 7.0 has after running the same commands. It counts entries read wrongly, and
     * makes no consumer for a read or claim that finds nothing.
     */
    static Resp sharedWithRedis7(Resp info) {
        return withoutIdleConsumers(without(
                stored(info),
                (field, value) ->
                        field.equals("entries-read") || (field.equals("consumers") && value.type() == Type.INTEGER)));
    }

    private static Resp without(Resp reply, BiPredicate<String, Resp> isLeftOut) {
        List<Resp> items = reply.items();
        List<Resp> kept = new ArrayList<>();
        int next = 0;
        while (next < items.size()) {
            if (next % 2 == 0
                    && next + 1 < items.size()
                    && isLeftOut.test(items.get(next).raw(), items.get(next + 1))) {
                next += 2;
            } else {
                kept.add(without(items.get(next++), isLeftOut));
            }
        }
        return items.isEmpty() ? reply : Resp.aggregate(reply.type(), kept);
    }

    private static Resp withoutIdleConsumers(Resp reply) {
        List<Resp> kept = reply.items().stream()
                .filter(item -> !isIdleConsumer(item))
                .map(ReleaseDifferences::withoutIdleConsumers)
                .toList();
        return reply.items().isEmpty() ? reply : Resp.aggregate(reply.type(), kept);
    }

    /** A consumer is told from a group by its times. */
    private static boolean isIdleConsumer(Resp item) {
        List<String> words = item.items().stream().map(Resp::raw).toList();
        int countField = words.contains("seen-time")
                ? words.indexOf("pel-count")
                : words.contains("idle") ? words.indexOf("pending") : -1;
        return countField >= 0 && words.get(countField + 1).equals("0");
    }
}
