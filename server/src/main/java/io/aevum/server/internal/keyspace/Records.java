package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.structures.DeadlineQueue;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.hash.Hash;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The layout of the block that a database holds for one key.
 *
 * <pre>
 * | flags (1) | usage (3) | key length | key | expiry time (8) | position in the queue (4) | payload length | payload |
 *
 * flags:  | timed (1) | has head (1) | expires (1) | form (2) | type (3) |
 * </pre>
 *
 * The payload is a string, a small collection's packed bytes, or the number of a large value's head. The expiry
 * time is there only if the key expires. The position is there only for a timed record, which is that of a hash whose
 * fields may expire: see {@link FeatureIndex}. The form is a string's {@link StringForm}, or a collection's {@link
 * StoredFeature}.
 */
final class Records {
    /** Where the key's length is. */
    static final int KEY = 4;

    /** A string's form, which decides only what OBJECT ENCODING says. */
    enum StringForm {
        PLAIN,

        /** It has been written to in part, which Redis reports as "raw". */
        EDITED,

        /** It is a result of INCRBYFLOAT, which Redis does not report as "int" even if it reads as one. */
        FLOAT
    }

    private static final int TYPE_MASK = 0x07;
    private static final int FORM_SHIFT = 3;
    private static final int FORM_MASK = 0x03 << FORM_SHIFT;
    private static final int EXPIRES = 0x20;
    private static final int HAS_HEAD = 0x40;
    private static final int TIMED = 0x80;
    private static final StoredFeature[] FEATURES = StoredFeature.values();
    private static final Type[] TYPES = Type.values();
    private static final StringForm[] FORMS = StringForm.values();

    private final ValueStore store;
    private final Allocator allocator;

    Records(ValueStore store) {
        this.store = store;
        this.allocator = store.allocator();
    }

    /** Whether a string is too long to share a block with its key. */
    boolean needsHead(int stringLength) {
        return stringLength > allocator.layout().largestBlock();
    }

    /** Makes a record of a string. */
    long create(Account owner, Slice key, long expireAt, Slice string) {
        return needsHead(string.length())
                ? create(owner, key, expireAt, LargeString.of(store, string))
                : pack(owner, key, expireAt, flagsOf(Type.STRING), string);
    }

    /** Makes a record of a string that is lengthened with zeros. */
    long createPadded(Account owner, Slice key, long expireAt, Slice string, int length) {
        if (needsHead(length)) {
            return create(owner, key, expireAt, LargeString.padded(store, string, length));
        }
        long record = allocate(owner, key, expireAt, flagsOf(Type.STRING), length);
        int start = payloadStart(record);
        string.copyTo(allocator.array(record), start);
        Arrays.fill(allocator.array(record), start + string.length(), start + length, (byte) 0);
        return record;
    }

    /** Makes a record of a value, packed if it can be. */
    long create(Account owner, Slice key, long expireAt, Value value) {
        Slice packed = value.packed();
        if (packed != null) {
            return pack(owner, key, expireAt, flagsOf(value), packed);
        }
        int number = value.number();
        long record = allocate(owner, key, expireAt, flagsOf(value) | HAS_HEAD, Integer.BYTES);
        Binary.setInt(allocator.array(record), payloadStart(record), number);
        store.hold(value, owner);
        return record;
    }

    /** Makes a record with another's value under a new key or expiry time. The two share a large value. */
    long relabel(Account owner, long source, Slice key, long expireAt) {
        Value head = head(source);
        return head != null
                ? create(owner, key, expireAt, head)
                : pack(owner, key, expireAt, flags(source) & ~EXPIRES, payload(source, new Slice()));
    }

    /** Frees a record and lets go of its value. Views of both stay good until the command ends. */
    void free(Account owner, long record) {
        Value head = head(record);
        if (head != null) {
            store.release(head);
        }
        owner.free(record);
    }

    /** Undoes a {@link #free} of this command. */
    void revive(Account owner, long record) {
        owner.revive(record);
        Value head = head(record);
        if (head != null) {
            store.hold(head, owner);
        }
    }

    /** Like {@link #free}, for a record that nobody has a view of. */
    void freeNow(Account owner, long record) {
        Value head = head(record);
        if (head != null) {
            store.releaseNow(head);
        }
        owner.freeNow(record);
    }

    /** Whether a new record for a payload of this length would take a block of the same size as this one. */
    boolean isRightSizeFor(long record, int payloadLength) {
        long length = lengthWith(record, payloadLength);
        return !hasHead(record) && length <= Integer.MAX_VALUE && allocator.isRightSize(record, (int) length);
    }

    /** Whether its block has room for a payload of this length. */
    boolean hasRoomFor(long record, int payloadLength) {
        return !hasHead(record) && lengthWith(record, payloadLength) <= allocator.sizeOf(record);
    }

    /** Replaces the type and the payload in place. The new payload may be part of the old one. */
    void overwrite(long record, Type type, Slice payload) {
        byte[] array = allocator.array(record);
        int offset = payloadOffset(record);
        payload.copyTo(array, offset + Varints.length(payload.length()));
        Varints.write(array, offset, payload.length());
        int kept = isTimed(record) ? EXPIRES | TIMED | FORM_MASK : EXPIRES;
        setFlags(record, (flags(record) & kept) | flagsOf(type));
    }

    /** Lengthens a string with zeros in a block that {@linkplain #hasRoomFor has room}. */
    void pad(long record, int length) {
        Slice string = payload(record, new Slice());
        byte[] array = allocator.array(record);
        int start = payloadOffset(record) + Varints.length(length);
        if (start != string.offset()) {
            string.copyTo(array, start);
        }
        Varints.write(array, payloadOffset(record), length);
        Arrays.fill(array, start + string.length(), start + length, (byte) 0);
    }

    Type type(long record) {
        return TYPES[flags(record) & TYPE_MASK];
    }

    boolean hasHead(long record) {
        return (flags(record) & HAS_HEAD) != 0;
    }

    /** The large value of a record, or null if its payload is the value itself. */
    @Nullable
    Value head(long record) {
        return hasHead(record) ? store.get(Binary.getInt(allocator.array(record), payloadStart(record))) : null;
    }

    StringForm form(long record) {
        return FORMS[(flags(record) & FORM_MASK) >>> FORM_SHIFT];
    }

    @SuppressWarnings("EnumOrdinal") // A record never leaves the process.
    void setForm(long record, StringForm form) {
        setFlags(record, (flags(record) & ~FORM_MASK) | (form.ordinal() << FORM_SHIFT));
    }

    /** Whether it is timed, or holds a {@link StoredFeature}. */
    boolean isSpecial(long record) {
        return (flags(record) & (TIMED | FORM_MASK)) != 0 && type(record) != Type.STRING;
    }

    /** The feature of a collection's record. */
    StoredFeature feature(long record) {
        return FEATURES[(flags(record) & FORM_MASK) >>> FORM_SHIFT];
    }

    void setFeature(long record, StoredFeature feature) {
        setFlags(record, (flags(record) & ~FORM_MASK) | flagsOf(feature));
    }

    boolean isTimed(long record) {
        return (flags(record) & TIMED) != 0;
    }

    /** Whether a value needs a timed record. */
    static boolean isTimed(Value value) {
        return value instanceof Hash hash && hash.isTimed();
    }

    /** Opens the value of a hash's record. */
    Hash hash(long record) {
        return head(record) instanceof Hash hash
                ? hash
                : Hash.CODEC.unpack().apply(store, payload(record, new Slice()));
    }

    long nextFieldExpiry(long record) {
        return hash(record).nextExpiry();
    }

    int queuePosition(long record) {
        return Binary.getInt(allocator.array(record), payloadOffset(record) - DeadlineQueue.POSITION_BYTES);
    }

    void setQueuePosition(long record, int position) {
        Binary.setInt(allocator.array(record), payloadOffset(record) - DeadlineQueue.POSITION_BYTES, position);
    }

    /** The heap that a record takes with its value. */
    long footprint(long record) {
        Value head = head(record);
        return allocator.sizeOf(record) + (head == null ? 0 : head.footprint());
    }

    /** A view of the key. */
    Slice key(long record) {
        return key(record, new Slice());
    }

    /** Points {@code view} at the key. */
    Slice key(long record, Slice view) {
        return Varints.readString(allocator.array(record), Allocator.offset(record) + KEY, view);
    }

    /** Points {@code view} at the payload. */
    Slice payload(long record, Slice view) {
        return Varints.readString(allocator.array(record), payloadOffset(record), view);
    }

    boolean expires(long record) {
        return (flags(record) & EXPIRES) != 0;
    }

    long expireAt(long record) {
        return expires(record) ? Binary.getLong(allocator.array(record), keyEnd(record)) : Database.NO_EXPIRY;
    }

    /** Changes the time in a record that has one. */
    void setExpireAt(long record, long expireAt) {
        Binary.setLong(allocator.array(record), keyEnd(record), expireAt);
    }

    /** What {@link Usage} keeps. */
    int usage(long record) {
        return Binary.getInt(allocator.array(record), Allocator.offset(record)) >>> Byte.SIZE;
    }

    void setUsage(long record, int usage) {
        Binary.setInt(allocator.array(record), Allocator.offset(record), (usage << Byte.SIZE) | flags(record));
    }

    private long pack(Account owner, Slice key, long expireAt, int flags, Slice payload) {
        long record = allocate(owner, key, expireAt, flags, payload.length());
        payload.copyTo(allocator.array(record), payloadStart(record));
        return record;
    }

    /** Makes a record whose payload has yet to be written. */
    private long allocate(Account owner, Slice key, long expireAt, int flags, int payloadLength) {
        boolean expires = expireAt != Database.NO_EXPIRY;
        int allFlags = flags | (expires ? EXPIRES : 0);
        long record = owner.allocate(
                KEY + Varints.sizeOf(key) + optionalBytes(allFlags) + Varints.length(payloadLength) + payloadLength);
        byte[] array = allocator.array(record);
        Binary.setInt(array, Allocator.offset(record), allFlags);
        int offset = Varints.writeString(array, Allocator.offset(record) + KEY, key);
        if (expires) {
            Binary.setLong(array, offset, expireAt);
        }
        Varints.write(array, offset + optionalBytes(allFlags), payloadLength);
        return record;
    }

    private long lengthWith(long record, int payloadLength) {
        return (long) payloadOffset(record) - Allocator.offset(record) + Varints.length(payloadLength) + payloadLength;
    }

    @SuppressWarnings("EnumOrdinal") // A record never leaves the process.
    private static int flagsOf(Type type) {
        return type.ordinal();
    }

    @SuppressWarnings("EnumOrdinal") // A record never leaves the process.
    private static int flagsOf(StoredFeature feature) {
        return feature.ordinal() << FORM_SHIFT;
    }

    private static int flagsOf(Value value) {
        return flagsOf(value.type()) | flagsOf(value.feature()) | (isTimed(value) ? TIMED : 0);
    }

    /** The bytes between the key and the payload's length. */
    private static int optionalBytes(int flags) {
        return ((flags & EXPIRES) == 0 ? 0 : Long.BYTES) + ((flags & TIMED) == 0 ? 0 : DeadlineQueue.POSITION_BYTES);
    }

    private int flags(long record) {
        return Byte.toUnsignedInt(allocator.array(record)[Allocator.offset(record)]);
    }

    private void setFlags(long record, int flags) {
        allocator.array(record)[Allocator.offset(record)] = (byte) flags;
    }

    private int keyEnd(long record) {
        return Varints.skipString(allocator.array(record), Allocator.offset(record) + KEY);
    }

    /** Where the payload's length is. */
    private int payloadOffset(long record) {
        return keyEnd(record) + optionalBytes(flags(record));
    }

    /** Where the payload's bytes are. */
    private int payloadStart(long record) {
        int offset = payloadOffset(record);
        return offset + Varints.length(Varints.read(allocator.array(record), offset));
    }
}
