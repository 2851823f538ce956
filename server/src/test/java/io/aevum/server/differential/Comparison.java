package io.aevum.server.differential;

import static java.util.stream.Collectors.toSet;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.Resp.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Judges the replies on one connection, in order: they must be the oracle's in all that Redis promises. */
final class Comparison {
    private static final Resp QUEUED = Resp.scalar(Type.SIMPLE, "QUEUED");
    private static final long CLOCK_SLACK_SECONDS = 60;

    /** When {@code XADD k 9-*} has no sequence number left, Redis picks one of these by what an earlier command left in errno. */
    private static final Resp STALE_ERRNO = Resp.scalar(Type.ERROR, "ERR Elements are too large to be stored");

    private static final Resp ID_TOO_SMALL =
            Resp.scalar(Type.ERROR, "ERR The ID specified in XADD is equal or smaller than the target stream top item");

    private final boolean isRedis7;
    private final List<Call> queued = new ArrayList<>();

    /** {@link Repeatable} puts a read before each command that cannot be judged without one. */
    private Resp previous = Resp.NIL;

    /** @param subject the command's name, or "data" */
    record Difference(String subject, String where, String expected, String actual) {}

    Comparison(boolean isRedis7) {
        this.isRedis7 = isRedis7;
    }

    Optional<Difference> check(Call call, Resp expected, Resp actual) {
        if (expected.equals(QUEUED) && actual.equals(QUEUED)) {
            queued.add(call);
            return Optional.empty();
        }
        if (call.name().equals("EXEC")
                || expected.equals(Resp.OK) && call.name().equals("DISCARD")) {
            List<Call> ran = List.copyOf(queued);
            queued.clear();
            if (expected.type() == Type.ARRAY
                    && Replies.each(expected, any -> Resp.NIL).equals(Replies.each(actual, any -> Resp.NIL))) {
                Optional<Difference> first = Optional.empty();
                for (int i = 0; i < ran.size() && first.isEmpty(); i++) {
                    first = check(ran.get(i), expected.item(i), actual.item(i));
                }
                return first;
            }
        }
        boolean agree = expected.equals(actual)
                || mayDiffer(call, expected, actual)
                || (isRedis7 && ReleaseDifferences.explainsSinceRedis7(call, expected, actual));
        previous = expected;
        return agree
                ? Optional.empty()
                : Optional.of(new Difference(call.name(), call.toString(), expected.toString(), actual.toString()));
    }

    private boolean mayDiffer(Call call, Resp expected, Resp actual) {
        if (expected.type() != actual.type()) {
            return false;
        }
        if (expected.type() == Type.ERROR) {
            return call.name().equals("XADD") && expected.equals(STALE_ERRNO) && actual.equals(ID_TOO_SMALL);
        }
        if (call.equals(GeoReplies.readingOfStored(call.word(1)))) {
            return GeoReplies.haveNearScores(expected, actual);
        }
        return switch (call.name()) {
            case "OBJECT" ->
                call.has("ENCODING")
                        ? isLargeByHistory(expected, actual)
                        : Replies.shape(expected).equals(Replies.shape(actual));
            case "TTL" -> isNear(expected, actual, CLOCK_SLACK_SECONDS);
            case "PTTL" -> isNear(expected, actual, CLOCK_SLACK_SECONDS * 1000);
            case "HTTL" -> areNear(expected, actual, CLOCK_SLACK_SECONDS);
            case "HPTTL" -> areNear(expected, actual, CLOCK_SLACK_SECONDS * 1000);
            case "SCAN", "SSCAN" -> isSameScan(call, expected, actual, 1);
            case "HSCAN", "ZSCAN" -> isSameScan(call, expected, actual, call.has("NOVALUES") ? 1 : 2);
            case "RANDOMKEY", "SPOP", "SRANDMEMBER", "HRANDFIELD", "ZRANDMEMBER" -> isFairPick(call, expected, actual);
            default -> {
                UnaryOperator<Resp> promised = promisedPart(call);
                yield promised.apply(expected).equals(promised.apply(actual));
            }
        };
    }

    private UnaryOperator<Resp> promisedPart(Call call) {
        UnaryOperator<Resp> all = reply -> reply;
        UnaryOperator<Resp> elements = reply -> Replies.sorted(reply, 1);
        UnaryOperator<Resp> length = reply -> Replies.each(reply, any -> Resp.NIL);
        return switch (call.name()) {
            case "KEYS", "SMEMBERS", "SINTER", "SUNION", "SDIFF", "HKEYS", "HVALS" -> elements;
            case "HGETALL" -> reply -> Replies.sorted(reply, 2);
            case "MEMORY" -> Replies::shape;
            case "XADD" -> call.has("*") ? Replies::shape : all;
            case "XREADGROUP" -> call.has("CLAIM") ? Replies::withoutIdleTimes : all;
            case "XINFO" -> Replies::streamInfo;
            case "XPENDING" ->
                call.words().size() > 3 ? reply -> Replies.each(reply, entry -> Replies.shapeAt(entry, 2)) : all;
            case "SORT", "SORT_RO" -> hasOpenOrder(call) ? length : all;
            case "GEOSEARCH", "GEORADIUS", "GEORADIUS_RO", "GEORADIUSBYMEMBER", "GEORADIUSBYMEMBER_RO" ->
                call.has("ANY") ? length : reply -> GeoReplies.withoutTies(call, reply, previous);
            default -> all;
        };
    }

    /** Redis 8 also leaves a packed form for a command with many arguments, and is slow to pack a list again. */
    private boolean isLargeByHistory(Resp expected, Resp actual) {
        return !isRedis7
                && Set.of("hashtable", "skiplist", "quicklist", "listpack").contains(expected.raw())
                && Set.of("listpack", "intset").contains(actual.raw());
    }

    /** Equal weights have no order as text, and a set that is not sorted has none at all. */
    private boolean hasOpenOrder(Call sort) {
        boolean unsorted = sort.after("BY").stream().anyMatch(pattern -> !pattern.contains("*"));
        return unsorted ? previous.raw().equals("set") : sort.has("BY") && sort.has("ALPHA");
    }

    private static boolean areNear(Resp expected, Resp actual, long slack) {
        return expected.items().size() == actual.items().size()
                && IntStream.range(0, expected.items().size())
                        .allMatch(i -> expected.item(i).equals(actual.item(i))
                                || isNear(expected.item(i), actual.item(i), slack));
    }

    private static boolean isNear(Resp expected, Resp actual, long slack) {
        return expected.integer() > 0
                && actual.integer() > 0
                && Math.abs(expected.integer() - actual.integer()) < slack;
    }

    /** A cursor means something only to the server that gave it, so only whole scans compare. */
    private static boolean isSameScan(Call call, Resp expected, Resp actual, int run) {
        if (actual.items().size() != 2 || actual.item(1).type() != Type.ARRAY) {
            return false;
        }
        boolean whole = call.word(call.name().equals("SCAN") ? 1 : 2).equals("0")
                && expected.item(0).raw().equals("0")
                && actual.item(0).raw().equals("0");
        return !whole || Replies.sorted(expected.item(1), run).equals(Replies.sorted(actual.item(1), run));
    }

    private boolean isFairPick(Call call, Resp expected, Resp actual) {
        Set<Resp> present = Replies.leaves(previous).collect(toSet());
        boolean mayRepeat = call.word(2).startsWith("-") || call.words().size() > 3;
        return Replies.shape(expected).equals(Replies.shape(actual))
                && Replies.leaves(actual).allMatch(present::contains)
                && (mayRepeat
                        || Set.copyOf(actual.items()).size() == actual.items().size());
    }
}
