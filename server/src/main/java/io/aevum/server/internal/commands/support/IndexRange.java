package io.aevum.server.internal.commands.support;

/**
 * A range of positions within a value, worked out from inclusive indexes that count from the end when negative.
 *
 * @param start the first position
 * @param count the number of positions, which may be 0
 */
public record IndexRange(long start, long count) {
    private static final IndexRange EMPTY = new IndexRange(0, 0);

    /** The rule for strings, where an end before the first byte still means the first byte. */
    public static IndexRange ofString(long first, long last, long length) {
        if (first < 0 && last < 0 && first > last) {
            return EMPTY;
        }
        return of(first, last < 0 ? Math.max(last + length, 0) : last, length);
    }

    /** The rule for collections. */
    public static IndexRange of(long first, long last, long length) {
        long start = first < 0 ? Math.max(first + length, 0) : first;
        long end = last < 0 ? last + length : Math.min(last, length - 1);
        return start > end ? EMPTY : new IndexRange(start, end - start + 1);
    }
}
