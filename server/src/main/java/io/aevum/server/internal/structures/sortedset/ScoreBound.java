package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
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

    /** Whether a member comes before this place. Its name, a range of an array, is read only if the scores tie. */
    boolean follows(double otherScore, byte[] array, int from, int to) {
        if (otherScore < score || otherScore > score) {
            return otherScore < score;
        }
        int order = name == null
                ? 0
                : Arrays.compareUnsigned(array, from, to, name.array(), name.offset(), name.offset() + name.length());
        return order < 0 || (order == 0 && afterEqual);
    }

    /** The same for a name that runs to the end of its array, which is not even touched unless the scores tie. */
    boolean follows(double otherScore, byte[] array, int from) {
        return otherScore < score || (!(otherScore > score) && follows(otherScore, array, from, array.length));
    }
}
