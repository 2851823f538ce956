package io.aevum.server.internal.bytes;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A view of a range of bytes: a key, an argument or a stored value.
 *
 * <p>The hot path points the same few slices at new bytes again and again, so a slice that someone hands you is good
 * only for the moment. To keep it, or to use it as a key in a map, take a {@link #copy}.
 *
 * <p>The server's {@code String}s hold one byte in each char, as in ISO 8859-1, so they too are binary-safe.
 */
public class Slice implements Comparable<Slice> {
    private static final byte[] NO_BYTES = {};
    private static final long NOT_HASHED = 0;

    private byte[] array = NO_BYTES;
    private int offset;
    private int length;
    private long hash;

    /** Makes an empty slice, to be pointed at something later. */
    public Slice() {}

    /** A view of a whole array. */
    public static Slice of(byte[] array) {
        return of(array, 0, array.length);
    }

    /** A view of a range of an array. */
    public static Slice of(byte[] array, int offset, int length) {
        return new Slice().point(array, offset, length);
    }

    /** The bytes of a string that holds one in each char. */
    public static Slice of(String text) {
        return of(text.getBytes(StandardCharsets.ISO_8859_1));
    }

    /** The digits of a number. */
    public static Slice of(long number) {
        byte[] digits = new byte[Decimals.length(number)];
        Decimals.write(number, digits, 0);
        return of(digits);
    }

    /** A view of a whole array that nothing else refers to, and that it will therefore {@link #surrender}. */
    public static Slice owning(byte[] array) {
        return new Owning().point(array, 0, array.length);
    }

    /** Makes this a view of other bytes, and returns it. */
    public final Slice point(byte[] array, int offset, int length) {
        if (this.array != array) { // Storing a reference costs a collector barrier, and it is usually the same one.
            this.array = array;
        }
        this.offset = offset;
        this.length = length;
        this.hash = NOT_HASHED;
        return this;
    }

    /** Makes this empty, and lets go of the array. */
    public final void clear() {
        point(NO_BYTES, 0, 0);
    }

    public final byte[] array() {
        return array;
    }

    public final int offset() {
        return offset;
    }

    public final int length() {
        return length;
    }

    public final boolean isEmpty() {
        return length == 0;
    }

    public final byte byteAt(int index) {
        return array[offset + index];
    }

    /** A view of part of this slice. */
    public final Slice range(int start, int count) {
        return of(array, offset + start, count);
    }

    public final void copyTo(byte[] target, int targetOffset) {
        System.arraycopy(array, offset, target, targetOffset, length);
    }

    public final byte[] toBytes() {
        return Arrays.copyOfRange(array, offset, offset + length);
    }

    /** A slice with bytes of its own, which is safe to keep. */
    public final Slice copy() {
        return of(toBytes());
    }

    /**
     * If the slice has an array to itself, gives that up for the caller to keep. The bytes are at its start, and more
     * may follow them. Any other slice returns null.
     */
    public byte @Nullable [] surrender() {
        return null;
    }

    /** Asks for a promise that these bytes of the array will not change. Null means that they must be copied. */
    public @Nullable Lease lease() {
        return null;
    }

    /** Whether it holds the same bytes as a range of an array. */
    public final boolean matches(byte[] other, int otherOffset, int otherLength) {
        return length == otherLength
                && (length <= ShortWords.LONGEST_COMPARED
                        ? ShortWords.areEqual(array, offset, other, otherOffset, length)
                        : Arrays.equals(array, offset, offset + length, other, otherOffset, otherOffset + length));
    }

    public final boolean startsWith(Slice prefix) {
        return prefix.length <= length && prefix.matches(array, offset, prefix.length);
    }

    /** Whether it is the given ASCII word, in any letter case. */
    public final boolean is(String word) {
        if (word.length() != length) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            if (Text.lowerCase(array[offset + i]) != Text.lowerCase(word.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    /** A hash that no client can predict. It is worked out once, however many tables are asked for the key. */
    public final long keyedHash() {
        if (hash == NOT_HASHED) {
            hash = keyedHash(array, offset, length);
        }
        return hash;
    }

    /** The {@link #keyedHash()} of a range of an array. */
    public static long keyedHash(byte[] array, int offset, int length) {
        return SipHash.PROCESS.hash(array, offset, length);
    }

    /** Takes the {@link #keyedHash()} of these very bytes from someone who has worked it out already. */
    public final void rememberHash(long keyedHash) {
        hash = keyedHash;
    }

    @Override
    public final int hashCode() {
        return (int) keyedHash();
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Slice slice && matches(slice.array, slice.offset, slice.length);
    }

    /** Orders by unsigned bytes, as {@code memcmp} does. */
    @Override
    public final int compareTo(Slice other) {
        return Arrays.compareUnsigned(
                array, offset, offset + length, other.array, other.offset, other.offset + other.length);
    }

    /** What C takes it for: the text before its first zero byte. */
    public final String upToZero() {
        return excerpt(length);
    }

    /** As much as C's {@code %.Ns} would print of it, which is how Redis quotes an argument in an error. */
    public final String excerpt(int maxLength) {
        int end = 0;
        while (end < Math.min(length, maxLength) && byteAt(end) != 0) {
            end++;
        }
        return new String(array, offset, end, StandardCharsets.ISO_8859_1);
    }

    @Override
    public final String toString() {
        return new String(array, offset, length, StandardCharsets.ISO_8859_1);
    }

    private static final class Owning extends Slice {
        private boolean surrendered;

        @Override
        public byte @Nullable [] surrender() {
            byte[] own = surrendered ? null : array();
            surrendered = true;
            return own;
        }
    }
}
