package io.aevum.server.internal.catalog;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.protocol.Request;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where some of a command's keys are, in the terms of Redis's key specifications.
 *
 * @param keyword if not null, the keys begin after this word, which is searched for from {@code index} on
 * @param index where the keys, their count or the search begin
 * @param last for a range, the last key: counted from the first, or if negative back from the end
 * @param share for a range to the end, 2 if only the first half of the words are keys, else 0
 * @param notes what COMMAND should add in words, if anything
 */
public record KeySpec(
        Shape shape,
        @Nullable String keyword,
        int index,
        int last,
        int step,
        int share,
        Set<KeyFlag> flags,
        @Nullable String notes)
        implements KeyFinder {

    /** As {@code last}: the keys run to the end of the request. */
    public static final int TO_END = -1;

    /** How the keys follow from where they begin. */
    public enum Shape {
        RANGE,
        /** A count, and then that many keys. */
        COUNTED,
        /** Only the command's own {@link KeyFinder} can tell. */
        UNKNOWN
    }

    /** One key. */
    public static KeySpec at(int index, KeyFlag... flags) {
        return range(index, 0, 1, flags);
    }

    /** Every word from an index on. */
    public static KeySpec from(int index, KeyFlag... flags) {
        return range(index, TO_END, 1, flags);
    }

    public static KeySpec range(int index, int last, int step, KeyFlag... flags) {
        return new KeySpec(Shape.RANGE, null, index, last, step, 0, EnumSet.copyOf(List.of(flags)), null);
    }

    /** A count at an index, and then that many keys. */
    public static KeySpec counted(int index, KeyFlag... flags) {
        return new KeySpec(Shape.COUNTED, null, index, 0, 1, 0, EnumSet.copyOf(List.of(flags)), null);
    }

    /** A count at an index, and then that many keys, each with a value after it. */
    public static KeySpec countedPairs(int index, KeyFlag... flags) {
        return new KeySpec(Shape.COUNTED, null, index, 0, 2, 0, EnumSet.copyOf(List.of(flags)), null);
    }

    /** One key after a keyword, which is searched for from an index on. */
    public static KeySpec after(String keyword, int index, KeyFlag... flags) {
        return new KeySpec(Shape.RANGE, keyword, index, 0, 1, 0, EnumSet.copyOf(List.of(flags)), null);
    }

    /** The first half of the words after a keyword. */
    public static KeySpec firstHalfAfter(String keyword, int index, KeyFlag... flags) {
        return new KeySpec(Shape.RANGE, keyword, index, TO_END, 1, 2, EnumSet.copyOf(List.of(flags)), null);
    }

    public static KeySpec unknown(KeyFlag... flags) {
        return new KeySpec(Shape.UNKNOWN, null, 0, 0, 1, 0, EnumSet.copyOf(List.of(flags)), null);
    }

    public KeySpec withNotes(String text) {
        return new KeySpec(shape, keyword, index, last, step, share, flags, text);
    }

    /** Whether the keys' positions are the same in every request of one length. */
    public boolean isFixed() {
        return shape == Shape.RANGE && keyword == null;
    }

    @Override
    public boolean findKeys(Request request, Visitor visitor) {
        int first = index;
        if (keyword != null) {
            while (first < request.count() - 1 && !request.get(first).is(keyword)) {
                first++;
            }
            if (++first >= request.count()) {
                return true;
            }
        }
        if (isFixed() && last == TO_END && first == request.count()) {
            return true; // The arity allows a list of no keys, as it does for PFMERGE's sources.
        }
        if (shape == Shape.UNKNOWN || first >= request.count()) {
            return false;
        }
        long end;
        if (shape == Shape.COUNTED) {
            long count = Decimals.parse(request.get(first++));
            end = count < 0 || count > request.count() ? first : first + (count - 1) * step + 1;
        } else if (last >= 0) {
            end = first + last + 1L;
        } else {
            end = first + (request.count() - first) / Math.max(share, 1) + last + 1L;
        }
        if (end <= first || end > request.count()) {
            return false;
        }
        for (int i = first; i < end; i += step) {
            visitor.visit(i, flags);
        }
        return true;
    }
}
