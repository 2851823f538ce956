package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.EvictionPolicy;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.rdb.encoding.Lzf;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueStore;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lays out an RDB file, all but the checksum at its end. Keys may come in any order, and from any database. A small key
 * is encoded when it comes. A large one is queued, and is written a slice at a time by {@link #advance}.
 */
public final class RdbWriter {
    private static final int NO_DATABASE = -1;
    /** A collection that takes more of the heap than this is written in slices. */
    private static final int LARGE_COLLECTION = 32 * 1024;

    private final SnapshotOutput output;
    private final RdbOutput out;
    private final RdbEncoder encoder;
    private final RdbEncoder staged;
    private final Config config;
    private final ValueStore store;
    private final ArrayDeque<SlicedValue> largeKeys = new ArrayDeque<>();
    private int selected = NO_DATABASE;

    /** The small keys that have come while the file is in the middle of a large one. */
    private SnapshotOutput.@Nullable Aside waitingKeys;

    /** Writes the header with some fields of the caller's, and the libraries of functions. */
    public RdbWriter(
            SnapshotOutput output,
            RdbFormat format,
            ValueStore store,
            List<Slice> libraries,
            long nowMillis,
            Map<String, ?> fields) {
        this.output = output;
        this.out = output.main();
        this.store = store;
        this.config = store.config();
        this.encoder = new RdbEncoder(out, format, config.get(Settings.RDBCOMPRESSION));
        this.staged = encoder.to(output.staging());
        out.write(Slice.of(format.header()));
        auxiliary("redis-ver", Version.REDIS);
        auxiliary("redis-bits", Long.SIZE);
        auxiliary("ctime", nowMillis / 1000);
        fields.forEach(this::auxiliary);
        libraries.forEach(encoder::library);
    }

    /** Says how many keys of a database are to come, so that a reader can make room for them at once. */
    public void announce(Database database) {
        if (database.size() > 0) {
            select(encoder, database.index());
            out.write(RdbCodes.DATABASE_SIZE);
            encoder.length(database.size());
            encoder.length(database.expiringSize());
        }
    }

    /** Takes a key as it is now. Commands may change it afterwards. */
    public void write(int databaseIndex, Entry entry) {
        Value head = entry.head();
        SlicedValue underWay = largeKeys.peek();
        if (head != null && isLarge(head)) {
            queue(databaseIndex, entry, head);
        } else if (underWay != null && underWay.hasStarted()) {
            waitingKeys = waitingKeys == null ? output.newAside() : waitingKeys;
            waitingKeys.fill(() -> writeAtOnce(staged, databaseIndex, entry));
        } else {
            writeAtOnce(encoder, databaseIndex, entry);
        }
    }

    /** Whether {@link #advance} has work. It must be given that to do even after a failure, to let the values go. */
    public boolean hasLargeKeys() {
        return !largeKeys.isEmpty();
    }

    /** Writes a slice of a large key. */
    public void advance() {
        SlicedValue key = largeKeys.element();
        if (!key.hasStarted() && !output.hasFailed()) {
            select(encoder, key.databaseIndex());
        }
        if (key.advance()) {
            store.unpin(largeKeys.remove().value());
            SnapshotOutput.Aside waited = waitingKeys;
            waitingKeys = null;
            if (waited != null && !output.hasFailed()) {
                waited.moveToMain();
            }
        }
    }

    public void end() {
        out.write(RdbCodes.END);
    }

    private static boolean isLarge(Value head) {
        return head instanceof LargeString string
                ? string.bytes().length() > Lzf.MAX_LENGTH
                : head.footprint() > LARGE_COLLECTION;
    }

    private void writeAtOnce(RdbEncoder target, int databaseIndex, Entry entry) {
        select(target, databaseIndex);
        writeKey(target, entry);
        ValueWriter.write(target, entry);
    }

    private void queue(int databaseIndex, Entry entry, Value head) {
        SlicedValue sliced = new SlicedValue(databaseIndex, head, output, encoder, staged);
        largeKeys.add(sliced);
        store.pin(head);
        sliced.fixed(target -> writeKey(target, entry));
        if (head instanceof LargeString string) {
            sliced.string(string);
        } else {
            ValueWriter.describeCollection(sliced, entry);
        }
    }

    /** The waiting keys come straight after the large key that they wait for, so one selection serves for both. */
    private void select(RdbEncoder target, int databaseIndex) {
        if (databaseIndex != selected) {
            selected = databaseIndex;
            target.out.write(RdbCodes.SELECT);
            target.length(databaseIndex);
        }
    }

    /** Writes all that comes before the value. */
    private void writeKey(RdbEncoder target, Entry entry) {
        if (entry.expireAt() != Database.NO_EXPIRY) {
            target.out.write(RdbCodes.EXPIRY_MILLIS);
            target.millis(entry.expireAt());
        }
        writeUse(target, entry);
        target.out.write(ValueWriter.codeOf(entry, target.format()));
        target.string(entry.key());
    }

    /** How much a key is used is kept only under an eviction policy that goes by it. */
    private void writeUse(RdbEncoder target, Entry entry) {
        entry.frequency().ifPresent(frequency -> {
            target.out.write(RdbCodes.FREQUENCY);
            target.out.write((int) frequency);
        });
        EvictionPolicy policy = config.get(Settings.MAXMEMORY_POLICY);
        if (policy == EvictionPolicy.ALLKEYS_LRU || policy == EvictionPolicy.VOLATILE_LRU) {
            target.out.write(RdbCodes.IDLE);
            target.length(entry.idleSeconds().orElseThrow());
        }
    }

    private void auxiliary(String name, Object value) {
        out.write(RdbCodes.AUXILIARY);
        encoder.string(Slice.of(name));
        encoder.string(Slice.of(value.toString()));
    }
}
