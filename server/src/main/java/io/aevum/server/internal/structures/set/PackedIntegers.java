package io.aevum.server.internal.structures.set;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.PackedList;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Distinct integers in rising order in one array, each in two, four or eight bytes, whatever the widest needs. The
 * header is that width, negated, which tells these bytes from a {@link PackedList}'s.
 *
 * <p>A set opened over stored bytes never writes to them: its first change moves it to an array of its own.
 */
final class PackedIntegers {
    /** Whatever the settings say, a set leaves this form when it passes this size. */
    static final int MAX_SIZE = PackedList.MAX_BYTES / Long.BYTES;

    private static final int HEADER = Integer.BYTES;
    private static final VarHandle SHORTS =
            MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.nativeOrder());
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

    private byte[] array;
    private int start;
    private int width;
    private int size;
    private boolean borrowed;

    PackedIntegers() {
        width = Short.BYTES;
        array = allocate(width, 1);
    }

    /** Opens what {@link #bytes} gave. */
    PackedIntegers(Slice bytes) {
        array = bytes.array();
        start = bytes.offset();
        width = -(int) INTS.get(array, start);
        size = (bytes.length() - HEADER) / width;
        borrowed = true;
    }

    /** Whether these bytes come from this class and not from a {@link PackedList}. */
    static boolean made(Slice bytes) {
        return (int) INTS.get(bytes.array(), bytes.offset()) < 0;
    }

    Slice bytes() {
        return Slice.of(array, start, HEADER + size * width);
    }

    int size() {
        return size;
    }

    long get(int index) {
        int offset = offsetOf(index);
        return switch (width) {
            case Short.BYTES -> (short) SHORTS.get(array, offset);
            case Integer.BYTES -> (int) INTS.get(array, offset);
            default -> (long) LONGS.get(array, offset);
        };
    }

    boolean contains(long value) {
        return search(value) >= 0;
    }

    /** Returns whether it is new. */
    boolean add(long value) {
        int index = ~search(value);
        if (index < 0) {
            return false;
        }
        int needed = value == (short) value ? Short.BYTES : value == (int) value ? Integer.BYTES : Long.BYTES;
        if (borrowed || needed > width || offsetOf(size + 1) > array.length) {
            // Most commands make one change, and get an exact fit. Those that go on get room to go on in.
            move(Math.max(width, needed), size + 1 + (borrowed ? 0 : size / 2));
        }
        System.arraycopy(array, offsetOf(index), array, offsetOf(index + 1), (size - index) * width);
        write(array, width, index, value);
        size++;
        return true;
    }

    /** Returns whether it was there. */
    boolean remove(long value) {
        int index = search(value);
        if (index < 0) {
            return false;
        }
        if (borrowed) {
            move(width, size);
        }
        size--;
        System.arraycopy(array, offsetOf(index + 1), array, offsetOf(index), (size - index) * width);
        return true;
    }

    /** The value's index, or the complement of the index that it would have. */
    private int search(long value) {
        int low = 0;
        int high = size - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            long found = get(middle);
            if (found == value) {
                return middle;
            } else if (found < value) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return ~low;
    }

    private int offsetOf(int index) {
        return start + HEADER + index * width;
    }

    private void move(int newWidth, int capacity) {
        byte[] target = allocate(newWidth, capacity);
        if (newWidth == width) {
            System.arraycopy(array, offsetOf(0), target, HEADER, size * width);
        } else {
            for (int index = 0; index < size; index++) {
                write(target, newWidth, index, get(index));
            }
        }
        array = target;
        start = 0;
        width = newWidth;
        borrowed = false;
    }

    private static byte[] allocate(int width, int capacity) {
        byte[] array = new byte[HEADER + capacity * width];
        INTS.set(array, 0, -width);
        return array;
    }

    private static void write(byte[] target, int width, int index, long value) {
        int offset = HEADER + index * width;
        switch (width) {
            case Short.BYTES -> SHORTS.set(target, offset, (short) value);
            case Integer.BYTES -> INTS.set(target, offset, (int) value);
            default -> LONGS.set(target, offset, value);
        }
    }
}
