package io.aevum.server.internal.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads up to eight bytes as one number, so that they can be hashed or compared without a loop. */
public final class ShortWords {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private ShortWords() {}

    /** The first byte is the lowest, and the bytes past the length are zero. */
    public static long read(byte[] bytes, int offset, int length) {
        if (offset <= bytes.length - Long.BYTES) {
            long word = (long) LONGS.get(bytes, offset);
            return length == Long.BYTES ? word : word & ((1L << (Byte.SIZE * length)) - 1);
        }
        long word = 0;
        for (int i = 0; i < length; i++) {
            word |= Byte.toUnsignedLong(bytes[offset + i]) << (Byte.SIZE * i);
        }
        return word;
    }
}
