package io.aevum.server.differential;

import java.util.ArrayList;
import java.util.List;

/**
 * Makes a step of a random command: one that cannot block or exhaust a server, and whose effect depends on neither time
 * nor chance. Where the command's own effect does, the step reads what it can of that and then overwrites it.
 */
final class Repeatable {
    /** In seconds or milliseconds, longer than any test. */
    private static final long LONG_TIME = 10_000_000;

    private static final long DECADES_IN_MILLIS = 1_000_000_000_000L;
    private static final String FIXED_DEADLINE = "4102444800123";

    private static final String FAR_ID = "4102444800000";

    private Repeatable() {}

    static List<Call> step(Call drawn, boolean inTransaction) {
        Call call = tame(drawn);
        String key = call.word(1);
        return switch (call.name()) {
            case "EXPIRE", "PEXPIRE", "SETEX", "PSETEX" -> withFixedDeadline(call);
            case "MSETEX" -> withFixedDeadlines(call);
            case "SET", "GETEX", "INCREX" ->
                call.has("EX") || call.has("PX")
                        ? withFixedDeadline(call)
                        // A key that is born expired counts in DBSIZE until something finds it.
                        : call.has("EXAT") || call.has("PXAT")
                                ? List.of(call, Call.of("PEXPIRETIME", key))
                                : List.of(call);
            case "HEXPIRE", "HPEXPIRE" -> withFixedFieldDeadlines(call);
            case "HGETEX", "HSETEX" -> call.has("EX") || call.has("PX") ? withFixedFieldDeadlines(call) : List.of(call);
            case "RANDOMKEY" -> List.of(Call.of("KEYS", "*"), call);
            case "HRANDFIELD" -> List.of(Call.of("HGETALL", key), call);
            case "SRANDMEMBER" -> List.of(Call.of("SMEMBERS", key), call);
            case "ZRANDMEMBER" -> List.of(Call.of("ZRANGE", key, "0", "-1", "WITHSCORES"), call);
            case "SPOP" -> List.of(Call.of("SMEMBERS", key), call, Call.of("SCARD", key), Call.of("DEL", key));
            case "ZLEXCOUNT", "ZRANGEBYLEX", "ZREVRANGEBYLEX", "ZREMRANGEBYLEX" -> withEqualScores(key, call);
            case "ZRANGE" -> call.has("BYLEX") ? withEqualScores(key, call) : List.of(call);
            case "ZRANGESTORE" -> call.has("BYLEX") ? withEqualScores(call.word(2), call) : List.of(call);
            case "XADD" -> adding(key, call);
            case "BLPOP", "BRPOP", "BRPOPLPUSH", "BLMOVE" -> fed(call, inTransaction, "RPUSH", key, "a");
            case "BLMPOP" -> fed(call, inTransaction, "RPUSH", call.word(3), "a");
            case "BZPOPMIN", "BZPOPMAX" -> fed(call, inTransaction, "ZADD", key, "0", "a");
            case "BZMPOP" -> fed(call, inTransaction, "ZADD", call.word(3), "0", "a");
            case "XREAD", "XREADGROUP" ->
                call.has("BLOCK") && !inTransaction ? List.of(Call.of("MULTI"), call, Call.of("EXEC")) : List.of(call);
            case "SORT", "SORT_RO" -> sorting(key, call);
            case "GEOSEARCH", "GEORADIUS_RO", "GEORADIUSBYMEMBER_RO" -> searching(call, List.of());
            case "GEORADIUS", "GEORADIUSBYMEMBER" -> {
                List<String> stored = call.after("STORE");
                stored.addAll(call.after("STOREDIST"));
                yield searching(call, stored);
            }
            case "GEOSEARCHSTORE" -> searching(call, List.of(key));
            default -> List.of(call);
        };
    }

    /** Replaces the numbers with which a command would race the clock, or never end. */
    private static Call tame(Call call) {
        List<String> words = new ArrayList<>(call.words());
        switch (call.name()) {
            case "EXPIRE", "PEXPIRE", "SETEX", "PSETEX", "HEXPIRE", "HPEXPIRE" ->
                replace(words, 2, 1, LONG_TIME, LONG_TIME);
            case "SET", "GETEX", "INCREX", "MSETEX", "HGETEX", "HSETEX" -> {
                replaceAfter(words, "EX", 1, LONG_TIME, LONG_TIME);
                replaceAfter(words, "PX", 1, LONG_TIME, LONG_TIME);
            }
            case "HRANDFIELD", "SRANDMEMBER", "ZRANDMEMBER" -> replace(words, 2, -Long.MAX_VALUE, -100, -100);
            // Redis 8.8 lets an index that is this far out of range wrap around to an element of a short list.
            case "LSET" -> {
                replace(words, 2, Long.MIN_VALUE, Integer.MIN_VALUE, -LONG_TIME);
                replace(words, 2, Integer.MAX_VALUE, Long.MAX_VALUE, LONG_TIME);
            }
            case "XREADGROUP" -> replaceAfter(words, "CLAIM", 1, 2 * DECADES_IN_MILLIS, LONG_TIME);
            // A receipt expires by its entry's id.
            case "XIDMPRECORD" ->
                words.replaceAll(
                        word -> word.matches("\\d(-\\d+)?") && call.word(4).equals(word) ? FAR_ID : word);
            case "XPENDING" -> replaceAfter(words, "IDLE", 1, DECADES_IN_MILLIS, LONG_TIME);
            case "XCLAIM" -> {
                replace(words, 4, 1, DECADES_IN_MILLIS, LONG_TIME);
                replaceAfter(words, "IDLE", 1, DECADES_IN_MILLIS, LONG_TIME);
            }
            case "XAUTOCLAIM" -> {
                replace(words, 4, 1, DECADES_IN_MILLIS, LONG_TIME);
                // Redis allocates by the count, so its answer depends on the machine's memory.
                replaceAfter(words, "COUNT", 1000, Long.MAX_VALUE / 16, 1000);
            }
            default -> {}
        }
        return new Call(words);
    }

    private static List<Call> withFixedDeadline(Call call) {
        return List.of(call, Call.of("PTTL", call.word(1)), Call.of("PEXPIREAT", call.word(1), FIXED_DEADLINE, "XX"));
    }

    /** An automatic id does not depend on the clock once the stream's last id lies far ahead of it. */
    private static List<Call> adding(String key, Call call) {
        if (call.has("IDMP") || call.has("IDMPAUTO")) {
            // Other streams may have run out of ids, and then Redis counts the producer that it has refused.
            return discarding(
                    key.equals("x3") ? List.of() : List.of(key), Call.of("XADD", key, FAR_ID, "f", "v"), call);
        }
        return call.has("*") ? List.of(call, Call.of("DEL", key)) : List.of(call);
    }

    /** A mutation may have made a key of any word. */
    private static List<Call> withFixedDeadlines(Call call) {
        List<Call> step = new ArrayList<>(List.of(call));
        for (int i = 2; i < call.words().size(); i += 2) {
            step.add(Call.of("PTTL", call.word(i)));
            step.add(Call.of("PEXPIREAT", call.word(i), FIXED_DEADLINE, "XX"));
        }
        return step;
    }

    /** Any word after the key may be a field. */
    private static List<Call> withFixedFieldDeadlines(Call call) {
        List<String> names = call.words().stream().skip(2).toList();
        List<String> fields = new ArrayList<>(List.of("FIELDS", Integer.toString(names.size())));
        fields.addAll(names);
        List<String> reading = new ArrayList<>(List.of("HPTTL", call.word(1)));
        reading.addAll(fields);
        List<String> fixing = new ArrayList<>(List.of("HPEXPIREAT", call.word(1), FIXED_DEADLINE, "XX"));
        fixing.addAll(fields);
        return List.of(call, new Call(reading), new Call(fixing));
    }

    /**
     * Redis's SORT refuses every number if an earlier command left ERANGE in errno, which reading a cursor clears. It
     * also turns a packed sorted set into a skip list, which storing the set again undoes.
     */
    private static List<Call> sorting(String key, Call call) {
        return discarding(
                call.has("BY") && call.has("ALPHA") ? call.after("STORE") : List.of(),
                Call.of("SSCAN", "none", "0"),
                Call.of("TYPE", key),
                call,
                Call.of("ZRANGESTORE", key, key, "0", "-1"));
    }

    /** What a search stores is read and dropped if ties at its COUNT, or the last digits of distances, can differ. */
    private static List<Call> searching(Call call, List<String> destinations) {
        List<Call> step = new ArrayList<>(List.of(Call.of("ZRANGE", call.word(1), "0", "-1", "WITHSCORES"), call));
        if (call.has("COUNT") || call.has("STOREDIST")) {
            for (String key : destinations) {
                if (!call.has("ANY")) {
                    step.add(GeoReplies.readingOfStored(key));
                }
                step.add(Call.of("DEL", key));
            }
        }
        return step;
    }

    /** A range of names is defined only where all scores are equal. */
    private static List<Call> withEqualScores(String key, Call call) {
        return List.of(Call.of("ZUNIONSTORE", key, "1", key, "WEIGHTS", "0"), call);
    }

    /** After the feeding, a blocking command's first key has an element or the wrong type. */
    private static List<Call> fed(Call call, boolean inTransaction, String... feeding) {
        return inTransaction ? List.of(call) : List.of(Call.of(feeding), call);
    }

    private static List<Call> discarding(List<String> keys, Call... calls) {
        List<Call> step = new ArrayList<>(List.of(calls));
        keys.forEach(key -> step.add(Call.of("DEL", key)));
        return step;
    }

    private static void replaceAfter(List<String> words, String keyword, long from, long to, long with) {
        for (int i = 1; i < words.size(); i++) {
            if (words.get(i).equalsIgnoreCase(keyword)) {
                replace(words, i + 1, from, to, with);
            }
        }
    }

    private static void replace(List<String> words, int index, long from, long to, long with) {
        try {
            if (index < words.size()) {
                long number = Long.parseLong(words.get(index));
                if (number >= from && number <= to) {
                    words.set(index, Long.toString(with));
                }
            }
        } catch (NumberFormatException notANumber) {
            // Then the servers refuse it.
        }
    }
}
