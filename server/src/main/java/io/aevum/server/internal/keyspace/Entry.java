package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.hash.Hash;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.util.OptionalLong;

/**
 * A read-only view of one key with its value. Each database has one view that it points at whatever was looked up last,
 * so an entry and its string are good only until the next call on that database.
 */
public final class Entry {
    private static final int MAX_EMBEDDED_LENGTH = 44;
    private static final Object NOTHING = new Object();

    private final Config config;
    private final Usage usage;
    private final Slice payload = new Slice();
    private Object stored = NOTHING;

    Entry(Config config, Usage usage) {
        this.usage = usage;
        this.config = config;
    }

    Entry point(Object stored) {
        this.stored = stored;
        return this;
    }

    /** The key, in a slice that is safe to keep for the length of a command. */
    public Slice key() {
        return Records.key(Records.of(stored));
    }

    public Type type() {
        return Records.type(stored);
    }

    /** When it expires, in Unix milliseconds, or {@link Database#NO_EXPIRY}. */
    public long expireAt() {
        return Records.expireAt(Records.of(stored));
    }

    /** The value of a string. For another type, this throws the WRONGTYPE error. */
    public Slice string() {
        if (stored instanceof byte[] record && Records.isString(record)) {
            return Records.payload(record, payload);
        }
        if (stored instanceof Records.Boxed boxed && boxed.value instanceof LargeString string) {
            return string;
        }
        throw CommandException.wrongType();
    }

    /**
     * The value of a collection, which unlike this view stays good for the length of a command. For another type, this
     * throws the WRONGTYPE error.
     */
    public <V extends Value> V value(ValueCodec<V> codec) {
        if (type() != codec.type()) {
            throw CommandException.wrongType();
        }
        return stored instanceof Records.Boxed boxed
                ? codec.valueClass().cast(boxed.value)
                : codec.unpack().apply(config, Records.payload((byte[]) stored, new Slice()));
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

    /** The heap that it takes, with a slot of the table. */
    public long footprint() {
        return Records.footprint(stored) + Integer.BYTES + Footprint.REFERENCE;
    }

    /** Known unless the eviction policy goes by frequency. */
    public OptionalLong idleSeconds() {
        return usage.countsFrequency() ? OptionalLong.empty() : OptionalLong.of(usage.idleSeconds(Records.of(stored)));
    }

    /** Known if the eviction policy goes by frequency. */
    public OptionalLong frequency() {
        return usage.countsFrequency() ? OptionalLong.of(usage.frequency(Records.of(stored))) : OptionalLong.empty();
    }

    /** Every string is stored alike here. Clients' tests look for Redis's three names, so these follow its rules. */
    private String stringEncoding() {
        if (!(stored instanceof byte[] record) || Records.isEdited(record) || string().length() > MAX_EMBEDDED_LENGTH) {
            return "raw";
        }
        return Decimals.isInteger(string()) && !Records.isFloat(record) ? "int" : "embstr";
    }

    Object stored() {
        return stored;
    }

    /** Lets go of what it was a view of, which may have been deleted since. */
    void release() {
        stored = NOTHING;
        payload.clear();
    }
}
