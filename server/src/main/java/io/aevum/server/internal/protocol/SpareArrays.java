package io.aevum.server.internal.protocol;

import java.util.ArrayDeque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Arrays that large arguments are done with, for later ones of the same length. A new array must be cleared, paged in
 * and collected, which together take several times as long as reading its bytes from a socket.
 */
public final class SpareArrays {
    /** Large values tend to come in bursts, and a few seconds between two should not cost a new set of arrays. */
    static final int IDLE_TRIMS = 10;

    private static final int MAX_COUNT = 64;
    private static final long MAX_BYTES =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 64);

    /** The latest first. */
    private final ArrayDeque<byte[]> arrays = new ArrayDeque<>();

    private long bytes;
    private int idleTrims;

    /** An array of just this length with anything in it, if there is one. */
    public byte @Nullable [] take(int length) {
        for (Iterator<byte[]> each = arrays.iterator(); each.hasNext(); ) {
            byte[] array = each.next();
            if (array.length == length) {
                each.remove();
                bytes -= length;
                idleTrims = 0;
                return array;
            }
        }
        return null;
    }

    /** Lets go of them all, once {@link #IDLE_TRIMS} calls have passed without a use. */
    public void trim() {
        if (++idleTrims > IDLE_TRIMS) {
            arrays.clear();
            bytes = 0;
        }
    }

    void give(byte[] array) {
        idleTrims = 0;
        arrays.addFirst(array);
        bytes += array.length;
        while (bytes > MAX_BYTES || arrays.size() > MAX_COUNT) {
            bytes -= arrays.removeLast().length;
        }
    }
}
