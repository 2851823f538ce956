package io.aevum.server.internal.persistence;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.Snapshot;
import io.aevum.server.internal.rdb.LibraryStore;
import io.aevum.server.internal.rdb.RdbFormat;
import io.aevum.server.internal.rdb.RdbOutput;
import io.aevum.server.internal.rdb.RdbWriter;
import io.aevum.server.internal.structures.StoredFeature;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes one snapshot at a time as RDB: for a save, for a rewrite of the append-only file, or for replicas. The loop
 * encodes a slice of the keys each turn, and a background thread takes the bytes to their target.
 */
public final class Snapshotter implements AutoCloseable {
    /** What one turn spends on the walk, and so about what a snapshot adds to a request's wait. */
    private static final long SLICE_NANOS = 250_000;

    private static final int KEYS_PER_STEP = 32;
    private static final long HAND_OVER_BYTES = 256 * 1024;
    /**
     * The walk over the keys pauses while this much is waiting for the disk. Old values that clients' writes force into
     * the snapshot early can still add to it.
     */
    private static final long MAX_QUEUED_BYTES = 8 * 1024 * 1024;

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

    /** Starts a snapshot into a file. */
    void start(Path file, boolean isAofBase, Consumer<@Nullable IOException> whenDone) {
        boolean syncsAsItGoes =
                config.get(isAofBase ? Settings.AOF_REWRITE_INCREMENTAL_FSYNC : Settings.RDB_SAVE_INCREMENTAL_FSYNC);
        start(
                new SnapshotFile(disk, file, syncsAsItGoes),
                Scope.EVERYTHING,
                Map.of("aof-base", isAofBase ? 1 : 0),
                whenDone);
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
        job = new Job(target, scope, fields, whenDone);
        job.scheduleSlice();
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
            current.fail(new Cancelled());
        }
        while (current != null && current.equals(job)) {
            while (current.canWalk()) {
                current.walk();
            }
            background.await();
        }
    }

    /** Ends the snapshot in progress, if any, without touching its target, unless that has been replaced already. */
    public void cancel() {
        if (job != null) {
            job.fail(new Cancelled());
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
            job.fail(new Cancelled());
            background.submit(job.target::cleanUp, ignored -> {});
            job = null;
        }
        background.close();
    }

    private final class Job {
        final RdbOutput out = new RdbOutput();
        final RdbWriter writer;
        final SnapshotTarget target;
        final ChecksummedTarget checksummed;
        final boolean withKeys;
        final Consumer<@Nullable IOException> whenDone;
        final Snapshot snapshot;
        final long totalKeys;
        long keysDone;
        long queuedBytes;
        boolean sliceScheduled;
        boolean walked;

        @Nullable
        IOException failure;

        Job(SnapshotTarget target, Scope scope, Map<String, ?> fields, Consumer<@Nullable IOException> whenDone) {
            List<Slice> sources =
                    scope == Scope.NOTHING ? List.of() : libraries.get().sources();
            this.target = target;
            this.checksummed = new ChecksummedTarget(target, config.get(Settings.RDBCHECKSUM));
            this.withKeys = scope == Scope.EVERYTHING;
            RdbFormat format = RdbFormat.holding(withKeys ? keyspace.newestFeature() : StoredFeature.NONE);
            this.writer = new RdbWriter(
                    out,
                    target.isForValkey() ? format.forValkey() : format,
                    config,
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
         * Encodes one key. A failed snapshot still walks to the end without encoding, because the walk is what resets
         * each key's snapshot mark.
         */
        void save(int databaseIndex, Entry entry) {
            keysDone++;
            if (failure != null || !withKeys) {
                return;
            }
            try {
                writer.write(databaseIndex, entry);
                if (out.size() >= HAND_OVER_BYTES) {
                    handOver(false);
                }
            } catch (OutOfMemoryError | RuntimeException e) {
                failUnexpectedly(e);
            }
        }

        boolean canWalk() {
            return !walked && queuedBytes < MAX_QUEUED_BYTES && (failure != null || !target.isFull());
        }

        void walk() {
            snapshot.advance(KEYS_PER_STEP);
            if (snapshot.isComplete()) {
                walked = true;
                try {
                    writer.end();
                    handOver(true);
                } catch (OutOfMemoryError | RuntimeException e) {
                    failUnexpectedly(e);
                }
                background.submit(target::cleanUp, ignored -> {
                    job = null;
                    whenDone.accept(failure);
                });
            }
        }

        void scheduleSlice() {
            if (!sliceScheduled && canWalk() && equals(job)) {
                sliceScheduled = true;
                loop.execute(this::walkSlice);
            }
        }

        void walkSlice() {
            sliceScheduled = false;
            long deadline = System.nanoTime() + SLICE_NANOS;
            try {
                while (equals(job) && canWalk() && System.nanoTime() - deadline < 0) {
                    walk();
                }
            } finally {
                scheduleSlice();
            }
        }

        void handOver(boolean isLast) {
            long bytes = out.size();
            RdbOutput.Loan loan = out.lend();
            background.submit(() -> checksummed.write(loan.chunks(), isLast), outcome -> {
                queuedBytes -= bytes;
                if (!target.keepsChunks()) {
                    loan.giveBack().run();
                }
                if (outcome != null) {
                    fail(outcome);
                }
                scheduleSlice();
            });
            queuedBytes += bytes;
        }

        void failUnexpectedly(Throwable cause) {
            String reason = cause instanceof OutOfMemoryError ? "the heap has no room for it" : cause.toString();
            fail(new IOException(reason, cause));
        }

        void fail(IOException cause) {
            failure = failure == null ? cause : failure;
            checksummed.abandon();
            out.clear();
        }
    }
}
