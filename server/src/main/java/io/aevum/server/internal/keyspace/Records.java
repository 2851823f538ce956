package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/**
 * The layout of what a database's table holds for one key. That is a record, or for a large value a {@link Boxed} pair
 * of a record without a payload and the value. A record is one {@code byte[]}:
 *
 * <pre>
 * flags (1) | usage (3) | key length (1, or 255 and 4 more) | key | expiry time (8, if flagged) | payload | padding
 * </pre>
 *
 * The heap rounds each array up to 8 bytes anyway. Owning that padding lets a value change its length a little in place.
 */
final class Records {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

    /** A longer string gets its own array, so that changing its key or expiry time, or appending, need not copy it. */
    private static final int MAX_PACKED_STRING = 1024;

    private static final int FLAGS = 0;
    private static final int KEY_LENGTH = 4;
    private static final int SHORT_KEY = 5;
    private static final int LONG_KEY = SHORT_KEY + Integer.BYTES;
    private static final int LONG_KEY_MARK = 0xff;

    private static final int PADDING_MASK = 0x07;
    private static final int EXPIRES = 0x08;
    private static final int EPOCH = 0x10;
    private static final int TYPE_SHIFT = 5;
    private static final int TYPE_MASK = 0xe0;
    /** In place of a type: a string that has been written to in part, which Redis reports as "raw". */
    private static final int EDITED_STRING = 7;
    /** In place of a type: a string that Redis does not report as "int", even if it reads as one. */
    private static final int FLOAT_STRING = 6;

    private static final List<Type> TYPES = List.of(Type.values());

    /** The stored form of a key whose value has an object of its own. */
    static final class Boxed {
        private static final long FOOTPRINT = Footprint.ofObject(2, Long.BYTES);

        final byte[] record;
        final Value value;
        /** The value's footprint as the byte count last knew it. */
        long valueBytes;

        Boxed(byte[] record, Value value) {
            this.record = record;
            this.value = value;
            this.valueBytes = value.footprint();
        }
    }

    private Records() {}

    /** Makes a record with a payload of zeros. */
    static byte[] create(Slice key, long expireAt, int payloadLength) {
        boolean expires = expireAt != Database.NO_EXPIRY;
        int keyOffset = key.length() < LONG_KEY_MARK ? SHORT_KEY : LONG_KEY;
        int used = keyOffset + key.length() + (expires ? Long.BYTES : 0) + payloadLength;
        int padding = -used & PADDING_MASK;
        byte[] record = new byte[used + padding];
        record[FLAGS] = (byte) (padding | (expires ? EXPIRES : 0));
        record[KEY_LENGTH] = (byte) Math.min(key.length(), LONG_KEY_MARK);
        if (keyOffset == LONG_KEY) {
            INTS.set(record, SHORT_KEY, key.length());
        }
        key.copyTo(record, keyOffset);
        if (expires) {
            setExpireAt(record, expireAt);
        }
        return record;
    }

    /** Makes the stored form of a payload. */
    private static byte[] pack(Slice key, long expireAt, Type type, Slice payload) {
        byte[] record = create(key, expireAt, payload.length());
        setTypeBits(record, TYPES.indexOf(type));
        payload.copyTo(record, payloadOffset(record));
        return record;
    }

    /** Makes the stored form of a string, packed if it is short. */
    static Object storeString(Slice key, long expireAt, Slice string) {
        return string.length() <= MAX_PACKED_STRING
                ? pack(key, expireAt, Type.STRING, string)
                : box(key, expireAt, new LargeString(string.surrender()));
    }

    /** Makes the stored form of a value, packed if it can be. */
    static Object store(Slice key, long expireAt, Value value) {
        Slice payload = value.packed();
        return payload == null ? box(key, expireAt, value) : pack(key, expireAt, value.type(), payload);
    }

    /** Makes the stored form of a value. */
    static Boxed box(Slice key, long expireAt, Value value) {
        return new Boxed(create(key, expireAt, 0), value);
    }

    /** Makes a stored form with the same value as another, under a new key or expiry time. */
    static Object relabel(Object stored, Slice key, long expireAt) {
        if (stored instanceof Boxed boxed) {
            return box(key, expireAt, boxed.value);
        }
        byte[] record = pack(key, expireAt, Type.STRING, payload((byte[]) stored, new Slice()));
        setTypeBits(record, typeBits((byte[]) stored));
        return record;
    }

    static Type type(Object stored) {
        if (stored instanceof byte[] record) {
            return isString(record) ? Type.STRING : TYPES.get(typeBits(record));
        }
        return ((Boxed) stored).value.type();
    }

    static boolean isString(byte[] record) {
        return typeBits(record) == 0 || typeBits(record) >= FLOAT_STRING;
    }

    static boolean isEdited(byte[] record) {
        return typeBits(record) == EDITED_STRING;
    }

    static void markEdited(byte[] record) {
        setTypeBits(record, EDITED_STRING);
    }

    static boolean isFloat(byte[] record) {
        return typeBits(record) == FLOAT_STRING;
    }

    static void markFloat(byte[] record) {
        setTypeBits(record, FLOAT_STRING);
    }

    /** The record of a stored form. */
    static byte[] of(Object stored) {
        return stored instanceof byte[] record ? record : ((Boxed) stored).record;
    }

    static long footprint(Object stored) {
        long bytes = Footprint.ofArray(of(stored).length);
        return stored instanceof Boxed boxed ? bytes + Boxed.FOOTPRINT + boxed.valueBytes : bytes;
    }

    static boolean hasKey(byte[] record, Slice key) {
        return key.matches(record, keyOffset(record), keyLength(record));
    }

    /** A view of the key. A record's key never changes, so the view stays good. */
    static Slice key(byte[] record) {
        return key(record, new Slice());
    }

    /** Points {@code view} at the key. */
    static Slice key(byte[] record, Slice view) {
        return view.point(record, keyOffset(record), keyLength(record));
    }

    static boolean expires(byte[] record) {
        return (record[FLAGS] & EXPIRES) != 0;
    }

    static long expireAt(byte[] record) {
        return expires(record) ? (long) LONGS.get(record, keyEnd(record)) : Database.NO_EXPIRY;
    }

    /** Changes the time in a record that has one. */
    static void setExpireAt(byte[] record, long expireAt) {
        LONGS.set(record, keyEnd(record), expireAt);
    }

    static int payloadOffset(byte[] record) {
        return keyEnd(record) + (expires(record) ? Long.BYTES : 0);
    }

    /** Points {@code view} at the payload. */
    static Slice payload(byte[] record, Slice view) {
        int offset = payloadOffset(record);
        return view.point(record, offset, record.length - (record[FLAGS] & PADDING_MASK) - offset);
    }

    /** Replaces a string in place if it can, and returns whether it did. */
    static boolean overwriteString(Object stored, Slice string) {
        if (stored instanceof byte[] record) {
            return overwrite(record, Type.STRING, string);
        }
        return string.length() > MAX_PACKED_STRING
                && ((Boxed) stored).value instanceof LargeString large
                && large.overwrite(string);
    }

    /** Likewise, but only a hash: other collections' commands reply with views of what they popped from the old record. */
    static boolean overwriteHash(Object stored, Value value) {
        Slice payload = value.type() == Type.HASH ? value.packed() : null;
        return payload != null && stored instanceof byte[] record && overwrite(record, Type.HASH, payload);
    }

    /** Replaces the payload in place, if a new record for it would have the same type and size. */
    private static boolean overwrite(byte[] record, Type type, Slice payload) {
        int offset = payloadOffset(record);
        int padding = record.length - offset - payload.length();
        if (type(record) != type || padding < 0 || padding > PADDING_MASK) {
            return false;
        }
        payload.copyTo(record, offset);
        record[FLAGS] = (byte) ((record[FLAGS] & ~PADDING_MASK) | padding);
        setTypeBits(record, TYPES.indexOf(type));
        return true;
    }

    /** What {@link Usage} keeps. */
    static int usage(byte[] record) {
        return (int) INTS.get(record, FLAGS) >>> Byte.SIZE;
    }

    static void setUsage(byte[] record, int usage) {
        INTS.set(record, FLAGS, (usage << Byte.SIZE) | (record[FLAGS] & 0xff));
    }

    /** The bit by which a {@link Snapshot} tells what it has yet to save. */
    static boolean epoch(byte[] record) {
        return (record[FLAGS] & EPOCH) != 0;
    }

    static void setEpoch(byte[] record, boolean epoch) {
        record[FLAGS] = (byte) (epoch ? record[FLAGS] | EPOCH : record[FLAGS] & ~EPOCH);
    }

    private static int typeBits(byte[] record) {
        return (record[FLAGS] & TYPE_MASK) >>> TYPE_SHIFT;
    }

    private static void setTypeBits(byte[] record, int bits) {
        record[FLAGS] = (byte) ((record[FLAGS] & ~TYPE_MASK) | (bits << TYPE_SHIFT));
    }

    private static int keyOffset(byte[] record) {
        return record[KEY_LENGTH] == (byte) LONG_KEY_MARK ? LONG_KEY : SHORT_KEY;
    }

    private static int keyLength(byte[] record) {
        int length = record[KEY_LENGTH] & 0xff;
        return length == LONG_KEY_MARK ? (int) INTS.get(record, SHORT_KEY) : length;
    }

    private static int keyEnd(byte[] record) {
        return keyOffset(record) + keyLength(record);
    }
}
