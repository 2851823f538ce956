package io.aevum.server.internal.commands.sortedsets;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.commands.support.IndexRange;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import java.util.function.ToIntFunction;

/** Part of a sorted set, as a request names it. Whatever it goes by, it comes down to a run of ranks. */
interface SortedSetRange {
    /** What the two ends of a range are. */
    enum By {
        RANK,
        SCORE,
        LEX
    }

    /** A run of ranks that exist. */
    record Ranks(int start, int count) {
        static final Ranks NONE = new Ranks(0, 0);

        /** What LIMIT leaves. A negative offset leaves nothing, and a negative limit is none. */
        Ranks limit(long offset, long limit, boolean descending) {
            if (offset < 0 || offset >= count) {
                return NONE;
            }
            int kept = (int) Math.min(count - offset, limit < 0 ? count : limit);
            return new Ranks(start + (int) (descending ? count - offset - kept : offset), kept);
        }
    }

    Ranks in(SortedSet set);

    default SortedSetRange limit(long offset, long limit, boolean descending) {
        return set -> in(set).limit(offset, limit, descending);
    }

    /** Reads a range's two ends. A descending one starts at the high end, and counts its ranks from there. */
    static SortedSetRange parse(By by, Slice from, Slice to, boolean descending) {
        if (by == By.RANK) {
            long first = Numbers.toLong(from);
            long last = Numbers.toLong(to);
            return set -> {
                IndexRange range = IndexRange.of(first, last, set.size());
                return new Ranks(0, set.size()).limit(range.start(), range.count(), descending);
            };
        }
        ToIntFunction<SortedSet> low = parseEnd(by, descending ? to : from, false);
        ToIntFunction<SortedSet> high = parseEnd(by, descending ? from : to, true);
        return set -> {
            int start = low.applyAsInt(set);
            return new Ranks(start, Math.max(high.applyAsInt(set) - start, 0));
        };
    }

    /** Returns how to count the members before that end of the range. */
    private static ToIntFunction<SortedSet> parseEnd(By by, Slice word, boolean isHigh) {
        int mark = word.isEmpty() ? 0 : word.byteAt(0);
        boolean exclusive = mark == '(';
        boolean orEqual = isHigh != exclusive;
        if (by == By.SCORE) {
            double score = parseScore(word, exclusive ? 1 : 0);
            return set -> set.countBelow(score, orEqual);
        }
        if (exclusive || mark == '[') {
            Slice name = word.range(1, word.length() - 1);
            return set -> set.countBelow(name, orEqual);
        }
        return switch (word.excerpt(2)) {
            case "-" -> set -> 0;
            case "+" -> SortedSet::size;
            default -> throw new CommandException("ERR min or max not valid string range item");
        };
    }

    /** As leniently as a bare {@code strtod}: white space may lead, a NUL ends it, and nothing at all is zero. */
    private static double parseScore(Slice word, int from) {
        Slice text = Text.beforeZero(word.range(from, word.length() - from));
        double score = text.isEmpty() ? 0 : Doubles.parseSaturating(Text.stripLeading(text));
        if (Double.isNaN(score)) {
            throw new CommandException("ERR min or max is not a float");
        }
        return score;
    }
}
