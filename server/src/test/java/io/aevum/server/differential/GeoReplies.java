package io.aevum.server.differential;

import io.aevum.server.testing.Resp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What a geo search promises: no order among members at one place, and no last digits of a stored distance. */
final class GeoReplies {
    private static final double TOLERANCE = 1e-9;

    private GeoReplies() {}

    /** Spelt as the grammar never spells it, so that no other reading is judged loosely. */
    static Call readingOfStored(String key) {
        return Call.of("ZRANGEBYSCORE", key, "-Infinity", "+Infinity", "WITHSCORES");
    }

    static boolean haveNearScores(Resp expected, Resp actual) {
        List<Resp> wanted = Replies.leaves(expected).toList();
        List<Resp> found = Replies.leaves(actual).toList();
        return Replies.shape(expected).equals(Replies.shape(actual))
                && IntStream.range(0, wanted.size() / 2)
                        .allMatch(i -> isNear(wanted.get(2 * i + 1), found.get(2 * i + 1)));
    }

    /** In a search by distance, puts each member's place for its name. Any other is put in one order. */
    static Resp withoutTies(Call search, Resp reply, Resp membersWithScores) {
        if (!search.has("ASC") && !search.has("DESC") && !search.has("COUNT")) {
            return Replies.sorted(reply, 1);
        }
        List<Resp> words = Replies.leaves(membersWithScores).toList();
        Map<Resp, Resp> unseen = new HashMap<>();
        for (int i = 1; i < words.size(); i += 2) {
            unseen.put(words.get(i - 1), Resp.bulk("at " + (long) score(words.get(i))));
        }
        return Replies.each(reply, found -> {
            Resp name = found.type().isAggregate() ? found.item(0) : found;
            Resp place = unseen.remove(name);
            if (place == null) {
                return found;
            }
            return found.type().isAggregate() ? Replies.with(found, 0, place) : place;
        });
    }

    private static boolean isNear(Resp expected, Resp actual) {
        return expected.equals(actual) || Math.abs(score(expected) - score(actual)) <= TOLERANCE * score(expected);
    }

    private static double score(Resp reply) {
        return Double.parseDouble(reply.raw().replace("inf", "Infinity"));
    }
}
