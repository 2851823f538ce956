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
    public String encoding() {
        return "raw";
    }

    @Override
    public LargeString duplicate() {
        return new LargeString(toBytes());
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

    /** Takes a new value of the same length without a new array, if it may. */
    public boolean overwrite(Slice value) {
        if (frozen || value.length() != length() || length() != array().length) {
            return false;
        }
        point(value.exchange(array()), 0, length());
        return true;
    }

    /** Makes the bytes from {@code offset} on safe to write to, and lengthens it with zeros if it is too short. */
    public void prepareEdit(int offset, int minLength) {
        int newLength = Math.max(length(), minLength);
        byte[] target = array();
        if (newLength > target.length) {
            long spare = Math.max(Math.min(newLength, DOUBLING_LIMIT), newLength / 8);
            target = Arrays.copyOf(target, (int) Math.min(newLength + spare, Settings.MAX_ARRAY_LENGTH));
            frozen = false;
        } else if (frozen && offset < length()) {
            target = target.clone();
            frozen = false;
        }

        point(target, 0, newLength);
    }
}
