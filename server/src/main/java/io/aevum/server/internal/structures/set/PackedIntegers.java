package io.aevum.server.internal.structures.set;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Scratch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Distinct integers in rising order, each in two, four or eight bytes, whatever the widest needs. The header is that
 * width, negated, which tells these bytes from a {@link PackedList}'s.
 *
 * <p>A set opened over stored bytes never writes to them: its first change moves it to the command's {@link Scratch}.
 */
final class PackedIntegers {
    /** Whatever the settings say, a set leaves this form when it passes this size. */
    static final int MAX_SIZE = PackedList.MAX_BYTES / Long.BYTES;

    private static final int HEADER = Integer.BYTES;
    private static final int SPARE_INTEGERS = 8;
    private static final VarHandle SHORTS =
            MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.nativeOrder());

    private final Scratch scratch;
    private byte[] array;
    private int start;
    private int width;
    private int size;

    /** The integers that may be written: none while the bytes are a stored record's. */
    private int capacity;

    PackedIntegers(Scratch scratch) {
        this.scratch = scratch;
        width = Short.BYTES;
        array = new byte[HEADER];
        Binary.setInt(array, 0, -width);
    }

    /** Opens what {@link #bytes} gave. */
    PackedIntegers(Scratch scratch, Slice bytes) {
        this.scratch = scratch;
        array = bytes.array();
        start = bytes.offset();
        width = -Binary.getInt(array, start);
        size = (bytes.length() - HEADER) / width;
    }

    /** Whether these bytes come from this class and not from a {@link PackedList}. */
    static boolean made(Slice bytes) {
        return Binary.getInt(bytes.array(), bytes.offset()) < 0;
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
            case Integer.BYTES -> Binary.getInt(array, offset);
            default -> Binary.getLong(array, offset);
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
        if (needed > width || size >= capacity) {
            // Most commands make few changes. Those that go on get room to go on in.
            move(Math.max(width, needed), size + SPARE_INTEGERS + (capacity == 0 ? 0 : size / 2));
        }
        System.arraycopy(array, offsetOf(index), array, offsetOf(index + 1), (size - index) * width);
        write(array, offsetOf(index), width, value);
        size++;
        return true;
    }

    /** Returns whether it was there. */
    boolean remove(long value) {
        int index = search(value);
        if (index < 0) {
            return false;
        }
        if (capacity == 0) {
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

    private void move(int newWidth, int newCapacity) {
        Slice room = scratch.take(HEADER + newCapacity * newWidth);
        Binary.setInt(room.array(), room.offset(), -newWidth);
        if (newWidth == width) {
            System.arraycopy(array, offsetOf(0), room.array(), room.offset() + HEADER, size * width);
        } else {
            for (int index = 0; index < size; index++) {
                write(room.array(), room.offset() + HEADER + index * newWidth, newWidth, get(index));
            }
        }
        array = room.array();
        start = room.offset();
        width = newWidth;
        capacity = newCapacity;
    }

    private static void write(byte[] target, int offset, int width, long value) {
        switch (width) {
            case Short.BYTES -> SHORTS.set(target, offset, (short) value);
            case Integer.BYTES -> Binary.setInt(target, offset, (int) value);
            default -> Binary.setLong(target, offset, value);
        }
    }
}
