package io.aevum.server.internal.persistence;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.Snapshot;
import io.aevum.server.internal.rdb.LibraryStore;
import io.aevum.server.internal.rdb.RdbFormat;
import io.aevum.server.internal.rdb.RdbWriter;
import io.aevum.server.internal.structures.StoredFeature;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes one snapshot at a time as RDB: for a save, for a rewrite of the append-only file, or for replicas. The loop
 * encodes a slice of the data each turn, and a {@link SnapshotPipeline} takes the bytes to their target.
 */
public final class Snapshotter implements AutoCloseable {
    /** What one turn spends on the walk, and so about what a snapshot adds to a request's wait. */
    private static final long SLICE_NANOS = 250_000;

    private static final int KEYS_PER_STEP = 32;

    /** What a snapshot holds. */
    public enum Scope {
        EVERYTHING,
        FUNCTIONS,
        NOTHING
    }

    /** The outcome of a snapshot that was called off. */
    static final class Cancelled extends InterruptedIOException {
        private static final long serialVersionUID = 1;

        Cancelled() {
            super("the snapshot had to make way");
        }
    }

    private final EventLoop loop;
    private final Config config;
    private final Keyspace keyspace;
    private final Supplier<LibraryStore> libraries;
    private final Disk disk;
    private final BackgroundThread background;
    private @Nullable Job job;

    public Snapshotter(EventLoop loop, Config config, Keyspace keyspace, Supplier<LibraryStore> libraries, Disk disk) {
        this.libraries = libraries;
        this.loop = loop;
        this.config = config;
        this.keyspace = keyspace;
        this.disk = disk;
        this.background = new BackgroundThread(loop, "aevum-snapshot");
    }

    public boolean isBusy() {
        return job != null;
    }

    /** The number of keys that the snapshot in progress has, if there is one. */
    public long totalKeys() {
        return job == null ? 0 : job.totalKeys;
    }

    public long keysDone() {
        return job == null ? 0 : job.keysDone;
    }

    /**
     * Whether writes must wait for the snapshot to catch up: because the disk is behind, or because the heap is needed
     * for what they write while the snapshot still holds what they have deleted.
     */
    public boolean postponesWrites() {
        return job != null
                && !job.walked
                && (job.pipeline.queuedBytes() > SnapshotLimits.POSTPONE_WRITES || holdsNeededHeap());
    }

    /** Starts a snapshot into a file. */
    void start(Path file, boolean isAofBase, Map<String, ?> fields, Consumer<@Nullable IOException> whenDone) {
        Map<String, Object> header = new TreeMap<>(fields);
        header.put("aof-base", isAofBase ? 1 : 0);
        boolean syncsAsItGoes =
                config.get(isAofBase ? Settings.AOF_REWRITE_INCREMENTAL_FSYNC : Settings.RDB_SAVE_INCREMENTAL_FSYNC);
        start(new SnapshotFile(disk, file, syncsAsItGoes), Scope.EVERYTHING, header, whenDone);
    }

    /**
     * Starts on the data as it is now. The outcome, which is null for success, comes on the loop's thread.
     *
     * @param fields are added to the header
     */
    public void start(
            SnapshotTarget target, Scope scope, Map<String, ?> fields, Consumer<@Nullable IOException> whenDone) {
        if (job != null) {
            throw new IllegalStateException("a snapshot is in progress");
        }
        try {
            job = new Job(target, scope, fields, whenDone);
        } catch (OutOfMemoryError e) {
            whenDone.accept(BackgroundThread.describe(e));
        }
        resume();
    }

    /** Called from serverCron. A full heap may have made the loop miss an outcome or a slice, which is made up for here. */
    public void keepGoing() {
        background.deliverOutcomes();
        resume();
    }

    /** Goes on with a snapshot whose target {@linkplain SnapshotTarget#isFull was full}. */
    public void resume() {
        if (job != null) {
            job.scheduleSlice();
        }
    }

    /** Blocks the loop until the snapshot in progress, if any, has its outcome. One that needs the loop fails. */
    void finishNow() {
        Job current = job;
        if (current != null && current.target.needsLoop()) {
            current.pipeline.fail(new Cancelled());
        }
        while (current != null && current.equals(job)) {
            while (current.canWalk()) {
                current.walk();
            }
            background.awaitOldest();
        }
    }

    /** Ends the snapshot in progress, if any, without touching its target, unless that has been replaced already. */
    public void cancel() {
        if (job != null) {
            job.pipeline.fail(new Cancelled());
            finishNow();
        }
    }

    /** Has slow file work done off the loop, after that of any snapshot so far. */
    void inBackground(BackgroundThread.Work work, Consumer<@Nullable IOException> whenDone) {
        background.submit(work, whenDone);
    }

    @Override
    public void close() {
        if (job != null) {
            job.pipeline.fail(new Cancelled());
            job.pipeline.close(() -> {});
            job = null;
        }
        background.close();
    }

    private boolean holdsNeededHeap() {
        long allocated = keyspace.store().allocator().allocatedBytes();
        return allocated > Eviction.HEAP_LIMIT && allocated - keyspace.footprint() > SnapshotLimits.POSTPONE_WRITES;
    }

    private final class Job {
        final SnapshotPipeline pipeline;
        final RdbWriter writer;
        final SnapshotTarget target;
        final boolean withKeys;
        final Consumer<@Nullable IOException> whenDone;
        final Snapshot snapshot;
        final long totalKeys;
        long keysDone;
        boolean sliceScheduled;
        boolean walked;

        Job(SnapshotTarget target, Scope scope, Map<String, ?> fields, Consumer<@Nullable IOException> whenDone) {
            List<Slice> sources =
                    scope == Scope.NOTHING ? List.of() : libraries.get().sources();
            this.target = target;
            this.pipeline = new SnapshotPipeline(background, target, config, Snapshotter.this::resume);
            this.withKeys = scope == Scope.EVERYTHING;
            RdbFormat format = RdbFormat.holding(withKeys ? keyspace.newestFeature() : StoredFeature.NONE);
            this.writer = new RdbWriter(
                    pipeline,
                    target.isForValkey() ? format.forValkey() : format,
                    keyspace.store(),
                    sources,
                    keyspace.clock().millis(),
                    fields);
            if (withKeys) {
                keyspace.databases().forEach(writer::announce);
            }
            this.whenDone = whenDone;
            this.totalKeys = keyspace.databases().stream()
                    .mapToLong(database -> database.size())
                    .sum();
            this.snapshot = keyspace.snapshot(this::save);
        }

        /**
         * Takes one key. A failed snapshot still walks to the end without encoding, because the walk is what resets each
         * key's snapshot mark.
         */
        void save(int databaseIndex, Entry entry) {
            keysDone++;
            try {
                if (withKeys && !pipeline.hasFailed()) {
                    writer.write(databaseIndex, entry);
                }
            } catch (OutOfMemoryError | RuntimeException e) {
                pipeline.fail(e);
            }
        }

        /** A full target is given more all the same when clients would otherwise have to wait for it. */
        boolean canWalk() {
            return !walked
                    && (pipeline.hasFailed()
                            || (pipeline.queuedBytes() < SnapshotLimits.PAUSE_WALK
                                    && (!target.isFull() || holdsNeededHeap())));
        }

        void walk() {
            try {
                if (writer.hasLargeKeys()) {
                    writer.advance();
                } else if (!snapshot.isComplete()) {
                    snapshot.advance(KEYS_PER_STEP);
                } else {
                    end();
                }
            } catch (OutOfMemoryError | RuntimeException e) {
                pipeline.fail(e);
            }
        }

        void end() {
            if (!pipeline.hasFailed()) {
                writer.end();
                pipeline.finish();
            }
            pipeline.close(() -> {
                job = null;
                whenDone.accept(pipeline.outcome());
            });
            walked = true;
        }

        void scheduleSlice() {
            if (!sliceScheduled && canWalk() && equals(job)) {
                loop.execute(this::walkSlice);
                sliceScheduled = true;
            }
        }

        void walkSlice() {
            sliceScheduled = false;
            long deadline = System.nanoTime() + SLICE_NANOS;
            while (equals(job) && canWalk() && System.nanoTime() - deadline < 0) {
                walk();
            }
            scheduleSlice();
        }
    }
}
