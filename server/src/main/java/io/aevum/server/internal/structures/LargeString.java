package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import java.util.Arrays;

/**
 * A string in an array of its own, with room to grow so that APPEND is amortised O(1).
 *
 * <p>Replies send it without a copy once they have {@linkplain #freeze frozen} it. The next write to its existing bytes
 * then moves to a new array, and leaves the old one to the replies.
 */
public final class LargeString extends Slice implements Value {
    private static final long OBJECT_FOOTPRINT = Footprint.ofObject(1, 17);
    /** Small strings double. Large ones grow by an eighth, which wastes less and is still geometric. */
    private static final int DOUBLING_LIMIT = 1024 * 1024;

    private boolean frozen;

    /** Takes over an array. */
    public LargeString(byte[] bytes) {
        point(bytes, 0, bytes.length);
    }

    @Override
    public Type type() {
        return Type.STRING;
    }

    @Override
    public long footprint() {
        return OBJECT_FOOTPRINT + Footprint.ofArray(array().length);
    }

    @Override
    public boolean freeze() {
        frozen = true;
        return true;
    }

    /** Takes a new value of the same length in place, if it may. */
    public boolean overwrite(Slice value) {
        if (frozen || value.length() != length()) {
            return false;
        }
        write(0, value);
        return true;
    }

    /** Writes at an offset, and fills any gap before it with zeros. */
    public void write(int offset, Slice bytes) {
        int newLength = Math.max(length(), offset + bytes.length());
        byte[] target = array();
        if (newLength > target.length) {
            long spare = Math.max(Math.min(newLength, DOUBLING_LIMIT), newLength / 8);
            target = Arrays.copyOf(target, (int) Math.min(newLength + spare, Settings.MAX_ARRAY_LENGTH));
            frozen = false;
        } else if (frozen && offset < length()) {
            target = target.clone();
            frozen = false;
        }
        bytes.copyTo(target, offset);
        point(target, 0, newLength);
    }
}
