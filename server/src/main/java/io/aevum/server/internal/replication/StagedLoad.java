package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.persistence.SpoolFile;
import io.aevum.server.internal.persistence.TrialLoad;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.rdb.RdbReader;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads a primary's snapshot into a keyspace of its own, a slice each turn, while the old data is still served. Only a
 * snapshot that has been read to its end takes the old data's place.
 *
 * <p>If the heap cannot hold both, the snapshot is given a {@link TrialLoad}. Then the old data is dropped, and the
 * snapshot is read again.
 */
final class StagedLoad {
    private static final long SLICE_NANOS = 1_000_000;

    private final Config config;
    private final Keyspace keyspace;
    private final ReplicationStorage storage;
    private final SpoolFile spool;
    private final Runnable beforeEmptying;
    private final Keyspace staging;
    private final List<Slice> libraries = new ArrayList<>();
    private RdbReader reader;
    private @Nullable TrialLoad trial;
    private boolean hasHeapToItself;

    StagedLoad(Config config, Keyspace keyspace, ReplicationStorage storage, SpoolFile spool, Runnable beforeEmptying)
            throws IOException {
        this.config = config;
        this.keyspace = keyspace;
        this.storage = storage;
        this.spool = spool;
        this.beforeEmptying = beforeEmptying;
        this.staging = new Keyspace(keyspace.store(), keyspace.clock());
        this.hasHeapToItself = keyspace.databases().stream().allMatch(database -> database.size() == 0)
                && !storage.snapshotter().isBusy();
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
            if (step()) {
                return true;
            }
        } while (System.nanoTime() - deadline < 0);
        return false;
    }

    /** Frees whatever has been loaded and has not become the server's data. */
    void close() {
        reader.abandon();
        staging.flush(staging.databases());
        if (trial != null) {
            trial.close();
            trial = null;
        }
    }

    /** What has been dropped is freed before more is loaded, so that the heap never holds both. */
    private boolean step() throws IOException {
        if (keyspace.store().reclaimer().freeSome()) {
            return false;
        }
        if (trial != null) {
            advanceTrial(trial);
            return false;
        }
        boolean hasMore;
        try {
            hasMore = reader.next();
        } catch (OutOfMemoryError e) {
            if (hasHeapToItself) {
                throw e;
            }
            beginTrial();
            return false;
        }
        if (!hasMore) {
            accept(reader.streamDatabase(), libraries);
            keyspace.takeOver(staging);
            storage.afterReplacement();
            return true;
        }
        long bytes = staging.footprint() + reader.bytesNotStored();
        TrialLoad.requireRoomFor(bytes);
        if (!hasHeapToItself
                && keyspace.store().allocator().allocatedBytes() > Eviction.HEAP_LIMIT
                && bytes > Eviction.HEAP_LIMIT / 100) {
            beginTrial();
        }
        return false;
    }

    private void beginTrial() throws IOException {
        close();
        keyspace.store().endCommand();
        trial = new TrialLoad(input(), keyspace);
    }

    private void advanceTrial(TrialLoad running) throws IOException {
        if (running.next()) {
            return;
        }
        accept(running.streamDatabase(), running.libraries());
        close();
        beforeEmptying.run();
        storage.beforeEmptying();
        keyspace.flush(keyspace.databases());
        keyspace.store().endCommand();
        hasHeapToItself = true;
        reader = open();
    }

    /** Expired keys are loaded too: the primary will say when they go. */
    private RdbReader open() throws IOException {
        libraries.clear();
        return new RdbReader(input(), config, staging, source -> libraries.add(source.copy()), false);
    }

    private RdbInput input() throws IOException {
        return new RdbInput(spool.read(), spool.size());
    }

    /** Makes the last checks on a snapshot that has been read to its end, and installs its libraries. */
    private void accept(long streamDatabase, List<Slice> sources) throws IOException {
        if (streamDatabase < 0 || streamDatabase >= keyspace.databases().size()) {
            throw new IOException("its stream is in a database past the setting 'databases'");
        }
        try {
            storage.libraries().replace(sources);
        } catch (CommandException e) {
            throw new IOException("a library of functions does not load: " + e.reply(), e);
        }
    }
}
