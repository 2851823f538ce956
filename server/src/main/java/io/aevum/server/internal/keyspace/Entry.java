package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Records.StringForm;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.hash.Hash;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A read-only view of one key with its value. Each database has one view that it points at whatever was looked up last,
 * so an entry and its string are good only until the next call on that database.
 */
public final class Entry {
    private static final int MAX_EMBEDDED_LENGTH = 44;

    /** About what a key takes of its table, whose slots are seven tenths full. */
    private static final int SLOT_BYTES = 13;

    private final ValueStore store;
    private final Records records;
    private final Usage usage;
    private final Slice payload = new Slice();
    private long record = Allocator.NONE;

    Entry(ValueStore store, Records records, Usage usage) {
        this.store = store;
        this.records = records;
        this.usage = usage;
    }

    Entry point(long record) {
        this.record = record;
        return this;
    }

    /** The key, in a slice that is safe to keep for the length of a command. */
    public Slice key() {
        return records.key(record);
    }

    public Type type() {
        return records.type(record);
    }

    /** When it expires, in Unix milliseconds, or {@link Database#NO_EXPIRY}. */
    public long expireAt() {
        return records.expireAt(record);
    }

    /** The value of a string. For another type, this throws the WRONGTYPE error. */
    public Slice string() {
        if (type() != Type.STRING) {
            throw CommandException.wrongType();
        }
        return records.head(record) instanceof LargeString large ? large.bytes() : records.payload(record, payload);
    }

    /**
     * The value of a collection, which unlike this view stays good for the length of a command. For another type, this
     * throws the WRONGTYPE error.
     */
    public <V extends Value> V value(ValueCodec<V> codec) {
        if (type() != codec.type()) {
            throw CommandException.wrongType();
        }
        Value head = records.head(record);
        return head != null
                ? codec.valueClass().cast(head)
                : codec.unpack().apply(store, records.payload(record, new Slice()));
    }

    /** As {@link Value#feature}. */
    public StoredFeature feature() {
        return records.isSpecial(record) ? records.feature(record) : StoredFeature.NONE;
    }

    /** The value, if it has blocks of its own, and null if it lies in one block with its key. */
    public @Nullable Value head() {
        return records.head(record);
    }

    /** What OBJECT ENCODING calls its form. */
    public String encoding() {
        return switch (type()) {
            case STRING -> stringEncoding();
            case LIST -> value(ListValue.CODEC).encoding();
            case SET -> value(SetValue.CODEC).encoding();
            case ZSET -> value(SortedSet.CODEC).encoding();
            case HASH -> value(Hash.CODEC).encoding();
            case STREAM -> value(StreamValue.CODEC).encoding();
        };
    }

    /** The heap that it takes, with its share of the tables. */
    public long footprint() {
        return records.footprint(record) + (records.expires(record) ? 2L : 1L) * SLOT_BYTES;
    }

    /** Known unless the eviction policy goes by frequency. */
    public OptionalLong idleSeconds() {
        return usage.countsFrequency() ? OptionalLong.empty() : OptionalLong.of(usage.idleSeconds(record));
    }

    /** Known if the eviction policy goes by frequency. */
    public OptionalLong frequency() {
        return usage.countsFrequency() ? OptionalLong.of(usage.frequency(record)) : OptionalLong.empty();
    }

    /** Every string is stored alike here. Clients' tests look for Redis's three names, so these follow its rules. */
    private String stringEncoding() {
        if (records.form(record) == StringForm.EDITED || string().length() > MAX_EMBEDDED_LENGTH) {
            return "raw";
        }
        return Decimals.isInteger(string()) && records.form(record) != StringForm.FLOAT ? "int" : "embstr";
    }

    long record() {
        return record;
    }

    /** Lets go of the page that it last looked into, which may have been given up since. */
    void release() {
        payload.clear();
    }
}
