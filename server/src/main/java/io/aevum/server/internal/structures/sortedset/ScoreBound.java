package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.Varints;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A place between two members of a sorted set, named by a score, a name or both.
 *
 * @param score {@link #ANY_SCORE} to go by the name alone
 * @param name null to go by the score alone
 * @param afterEqual whether the members that match come before the place
 */
record ScoreBound(double score, @Nullable Slice name, boolean afterEqual) {
    /** Neither less nor greater than any score. */
    static final double ANY_SCORE = Double.NaN;

    /** Just before a member. */
    static ScoreBound of(Slice name, double score) {
        return new ScoreBound(score, name, false);
    }

    /** Whether a member comes before this bound. */
    boolean follows(double otherScore, Slice otherName) {
        if (otherScore < score || otherScore > score) {
            return otherScore < score;
        }
        return isAfter(name == null ? 0 : otherName.compareTo(name));
    }

    /** The same for a member whose score ties, and whose name is stored at an offset with its length in front. */
    boolean followsName(byte[] array, int offset) {
        if (name == null) {
            return afterEqual;
        }
        int length = Varints.read(array, offset);
        int from = offset + Varints.length(length);
        return isAfter(Arrays.compareUnsigned(
                array, from, from + length, name.array(), name.offset(), name.offset() + name.length()));
    }

    private boolean isAfter(int orderOfOther) {
        return orderOfOther < 0 || (orderOfOther == 0 && afterEqual);
    }
}
