package io.aevum.server.internal.memory;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads and writes the numbers inside blocks, at any alignment. These bytes never reach a file or a socket. */
public final class Binary {
    /** The bytes that a stored handle takes. */
    public static final int HANDLE_BYTES = 5;

    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Binary() {}

    public static int getInt(byte[] array, int offset) {
        return (int) INTS.get(array, offset);
    }

    public static void setInt(byte[] array, int offset, int value) {
        INTS.set(array, offset, value);
    }

    public static long getLong(byte[] array, int offset) {
        return (long) LONGS.get(array, offset);
    }

    public static void setLong(byte[] array, int offset, long value) {
        LONGS.set(array, offset, value);
    }

    public static double getDouble(byte[] array, int offset) {
        return Double.longBitsToDouble(getLong(array, offset));
    }

    public static void setDouble(byte[] array, int offset, double value) {
        setLong(array, offset, Double.doubleToRawLongBits(value));
    }

    public static long getHandle(byte[] array, int offset) {
        return Integer.toUnsignedLong(getInt(array, offset))
                | (Byte.toUnsignedLong(array[offset + Integer.BYTES]) << Integer.SIZE);
    }

    public static void setHandle(byte[] array, int offset, long handle) {
        setInt(array, offset, (int) handle);
        array[offset + Integer.BYTES] = (byte) (handle >>> Integer.SIZE);
    }
}
