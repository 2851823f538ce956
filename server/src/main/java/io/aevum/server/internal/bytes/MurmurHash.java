package io.aevum.server.internal.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Austin Appleby's MurmurHash64A. Anyone can make it collide: it is for formats that prescribe it, not for tables. */
public final class MurmurHash {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long MULTIPLIER = 0xc6a4a7935bd1e995L;
    private static final int SHIFT = 47;

    private MurmurHash() {}

    public static long hash(Slice input, long seed) {
        int length = input.length();
        int inWords = length - length % Long.BYTES;
        long hash = seed ^ (length * MULTIPLIER);
        for (int i = 0; i < inWords; i += Long.BYTES) {
            long word = (long) WORDS.get(input.array(), input.offset() + i);
            hash = (hash ^ (fold(word * MULTIPLIER) * MULTIPLIER)) * MULTIPLIER;
        }
        if (inWords < length) {
            long tail = 0;
            for (int i = length - 1; i >= inWords; i--) {
                tail = (tail << 8) | (input.byteAt(i) & 0xff);
            }
            hash = (hash ^ tail) * MULTIPLIER;
        }
        return fold(fold(hash) * MULTIPLIER);
    }

    private static long fold(long value) {
        return value ^ (value >>> SHIFT);
    }
}
