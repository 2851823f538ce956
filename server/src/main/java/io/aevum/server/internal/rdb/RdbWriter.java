package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.EvictionPolicy;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import java.util.List;
import java.util.Map;

/** Lays out an RDB file, all but the checksum at its end. Keys may come in any order, and from any database. */
public final class RdbWriter {
    private static final int NO_DATABASE = -1;

    private final RdbOutput out;
    private final RdbEncoder encoder;
    private final Config config;
    private int selected = NO_DATABASE;

    /** Writes the header with some fields of the caller's, and the libraries of functions. */
    public RdbWriter(
            RdbOutput out,
            RdbFormat format,
            Config config,
            List<Slice> libraries,
            long nowMillis,
            Map<String, ?> fields) {
        this.out = out;
        this.config = config;
        this.encoder = new RdbEncoder(out, format, config.get(Settings.RDBCOMPRESSION));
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
            select(database.index());
            out.write(RdbCodes.DATABASE_SIZE);
            encoder.length(database.size());
            encoder.length(database.expiringSize());
        }
    }

    public void write(int databaseIndex, Entry entry) {
        select(databaseIndex);
        if (entry.expireAt() != Database.NO_EXPIRY) {
            out.write(RdbCodes.EXPIRY_MILLIS);
            encoder.millis(entry.expireAt());
        }
        writeUse(entry);
        out.write(ValueWriter.codeOf(entry, encoder.format()));
        encoder.string(entry.key());
        ValueWriter.write(encoder, entry);
    }

    public void end() {
        out.write(RdbCodes.END);
    }

    private void select(int databaseIndex) {
        if (databaseIndex != selected) {
            selected = databaseIndex;
            out.write(RdbCodes.SELECT);
            encoder.length(databaseIndex);
        }
    }

    /** How much a key is used is kept only under an eviction policy that goes by it. */
    private void writeUse(Entry entry) {
        entry.frequency().ifPresent(frequency -> {
            out.write(RdbCodes.FREQUENCY);
            out.write((int) frequency);
        });
        EvictionPolicy policy = config.get(Settings.MAXMEMORY_POLICY);
        if (policy == EvictionPolicy.ALLKEYS_LRU || policy == EvictionPolicy.VOLATILE_LRU) {
            out.write(RdbCodes.IDLE);
            encoder.length(entry.idleSeconds().orElseThrow());
        }
    }

    private void auxiliary(String name, Object value) {
        out.write(RdbCodes.AUXILIARY);
        encoder.string(Slice.of(name));
        encoder.string(Slice.of(value.toString()));
    }
}
