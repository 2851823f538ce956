package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.rdb.RdbInput;
import io.aevum.server.internal.rdb.RdbReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Loads a primary's snapshot into a keyspace of its own, a slice each turn, while the old data is still served. Only a
 * snapshot that has been read to its end takes the old data's place.
 *
 * <p>If the heap cannot hold both, the rest is only checked. Then the old data is dropped, and it is read again.
 */
final class StagedLoad {
    private static final long SLICE_NANOS = 1_000_000;
    private static final int KEYS_PER_STEP = 64;

    /**
     * The most data that is loaded. It is above the limit for clients' writes, so that a replica can hold whatever a
     * primary with the same heap does.
     */
    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 16 * 13;

    private final Config config;
    private final Keyspace keyspace;
    private final ReplicationStorage storage;
    private final SpoolFile spool;
    private final Runnable beforeEmptying;
    private final Keyspace staging;
    private final List<Slice> libraries = new ArrayList<>();
    private RdbReader reader;
    private long discardedBytes;
    private boolean hasHeapToItself;

    StagedLoad(Config config, Keyspace keyspace, ReplicationStorage storage, SpoolFile spool, Runnable beforeEmptying)
            throws IOException {
        this.config = config;
        this.keyspace = keyspace;
        this.storage = storage;
        this.spool = spool;
        this.beforeEmptying = beforeEmptying;
        this.staging = new Keyspace(keyspace.store(), keyspace.clock());
        this.hasHeapToItself = keyspace.databases().stream().allMatch(database -> database.size() == 0);
        this.reader = open();
    }

    /** The database that the stream starts in. */
    int databaseIndex() {
        return (int) reader.streamDatabase();
    }

    /** Returns whether the snapshot has become the server's data. */
    boolean advance() throws IOException {
        long deadline = System.nanoTime() + SLICE_NANOS;
        do {
            for (int i = 0; i < KEYS_PER_STEP; i++) {
                if (!reader.next()) {
                    return finish();
                }
                keepWithinHeap();
            }
        } while (System.nanoTime() - deadline < 0);
        return false;
    }

    /** Frees whatever has been loaded and has not become the server's data. */
    void close() {
        reader.abandon();
        staging.flush(staging.databases());
    }

    /** Expired keys are loaded too: the primary will say when they go. */
    private RdbReader open() throws IOException {
        libraries.clear();
        return new RdbReader(
                new RdbInput(spool.read(), spool.size()),
                config,
                staging,
                source -> libraries.add(source.copy()),
                false);
    }

    private void keepWithinHeap() throws IOException {
        long bytes = staging.footprint();
        if (discardedBytes + bytes > MAX_BYTES) {
            throw new IOException("the heap is too small for its data; raise -Xmx");
        }
        if (!hasHeapToItself && keyspace.footprint() + bytes > Eviction.HEAP_LIMIT && bytes > MAX_BYTES / 100) {
            discardedBytes += bytes;
            reader.abandon();
            staging.flush(staging.databases());
        }
    }

    private boolean finish() throws IOException {
        if (reader.streamDatabase() < 0
                || reader.streamDatabase() >= keyspace.databases().size()) {
            throw new IOException("its stream is in a database past the setting 'databases'");
        }
        try {
            storage.libraries().replace(libraries);
        } catch (CommandException e) {
            throw new IOException("a library of functions does not load: " + e.reply(), e);
        }
        if (discardedBytes > 0) {
            dropOldDataAndRestart();
            return false;
        }
        keyspace.takeOver(staging);
        storage.afterReplacement();
        return true;
    }

    private void dropOldDataAndRestart() throws IOException {
        beforeEmptying.run();
        storage.beforeEmptying();
        keyspace.flush(keyspace.databases());
        staging.flush(staging.databases());
        hasHeapToItself = true;
        discardedBytes = 0;
        reader = open();
    }
}
