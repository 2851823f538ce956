package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.structures.Kind;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;

/**
 * A read-only view of one key with its value. Each database has one view that it points at whatever was looked up last,
 * so an entry and its string are good only until the next call on that database.
 */
public final class Entry {
    private static final Object NOTHING = new Object();

    private final Config config;
    private final Slice payload = new Slice();
    private Object stored = NOTHING;

    Entry(Config config) {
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
    public <V extends Value> V value(Kind<V> kind) {
        if (type() != kind.type()) {
            throw CommandException.wrongType();
        }
        return stored instanceof Records.Boxed boxed
                ? kind.valueClass().cast(boxed.value)
                : kind.unpack().apply(config, Records.payload((byte[]) stored, new Slice()));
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
