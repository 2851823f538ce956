package io.aevum.server.internal.persistence;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.SyncPolicy;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.persistence.AofManifest.Part;
import io.aevum.server.internal.protocol.Request;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The append-only file: logs each turn's changes with one write, syncs by the policy, and now and then replaces the log
 * so far with a snapshot.
 *
 * <p>A write that fails is undone and tried again each second. A sync that fails may have lost anything since the last
 * good one, so the only way on from that is a rewrite. Until either has worked there is a {@link #failure}.
 */
public final class AppendOnlyFile implements AutoCloseable {
    private static final long RETRY_SECONDS = 1;
    /**
     * How long to wait before retrying a failed automatic rewrite. It is long because such a rewrite is not urgent, and
     * each attempt adds a file.
     */
    private static final long GROWTH_RETRY_SECONDS = 60;

    private final Config config;
    private final ServerClock clock;
    private final Disk disk;
    private final Snapshotter snapshotter;
    private final FileLocks locks;
    private final System.Logger log;
    private final BackgroundThread syncer;
    private final SnapshotAttempts rewrites;

    private @Nullable AofFolder folder;
    private @Nullable AofIncrement increment;
    private boolean enabled;
    /** Whether the manifest's files lead up to the increment without a gap. If not, a rewrite is owed. */
    private boolean complete;

    private boolean rewriteScheduled;
    private @Nullable String failure;
    /** Whether a failure in this turn has left replies that promise what is not on the disk. */
    private boolean mustWithdrawReplies;

    private long sizeBeforeIncrement;
    private long sizeAfterRewrite;

    // Offsets count the commands appended since the server started, through all rewrites.
    private long offset;
    private long endedOffset;
    private long writtenOffset;
    private long syncedOffset;

    public AppendOnlyFile(
            EventLoop loop,
            Config config,
            ServerClock clock,
            Disk disk,
            Snapshotter snapshotter,
            FileLocks locks,
            System.Logger log) {
        this.config = config;
        this.clock = clock;
        this.disk = disk;
        this.snapshotter = snapshotter;
        this.locks = locks;
        this.log = log;
        this.syncer = new BackgroundThread(loop, "aevum-sync");
        this.rewrites = new SnapshotAttempts(clock);
    }

    public boolean isEnabled() {
        return enabled;
    }

    /** Why writes must be refused, if they must. */
    public @Nullable String failure() {
        return failure;
    }

    public SnapshotAttempts rewrites() {
        return rewrites;
    }

    public boolean isRewriteScheduled() {
        return !rewrites.isRunning() && (rewriteScheduled || (enabled && !complete));
    }

    public long size() {
        return sizeBeforeIncrement + (increment == null ? 0 : increment.size());
    }

    public long sizeAfterRewrite() {
        return sizeAfterRewrite;
    }

    public long pendingBytes() {
        return increment == null ? 0 : increment.pendingBytes();
    }

    /** The number of commands appended so far. */
    public long offset() {
        return offset;
    }

    /** Whether a restart after a power cut would find all the data up to an {@link #offset}. */
    public boolean hasSynced(long wanted) {
        return enabled && complete && syncedOffset >= wanted;
    }

    public boolean isSyncing() {
        return increment != null && increment.isSyncing();
    }

    /**
     * Whether replies must wait for {@link #flush}. That is so even when nothing is waiting to be written, because a
     * command writes its reply before it is logged.
     */
    public boolean holdsReplies() {
        return mustWithdrawReplies || (enabled && syncsAlways());
    }

    /** The files to load, in order; none if there is no manifest. */
    public List<Path> claimFiles() throws IOException {
        AofFolder claimed = folder();
        return claimed.manifest().inLoadingOrder().stream()
                .map(part -> part.in(claimed.path()))
                .toList();
    }

    /** Starts to log, once the data has been loaded: at the end of the files that it came from, or after a new base. */
    public void open() throws IOException {
        enabled = true;
        AofFolder claimed = folder();
        List<Part> increments = claimed.manifest().ofType(AofManifest.INCREMENT);
        if (increments.isEmpty()) {
            if (!rewriteNow()) {
                throw new IOException("cannot write the append-only file in " + claimed.path() + "; see the log");
            }
            return;
        }
        Part last = increments.get(increments.size() - 1);
        Path file = last.in(claimed.path());
        Disk.File opened = disk.append(file);
        increment = new AofIncrement(last, opened, Files.size(file));
        // What a killed server wrote or renamed may still be only in the page cache.
        opened.sync();
        disk.syncFolder(claimed.path());
        complete = true;
        measure(claimed);
        sizeAfterRewrite = size();
    }

    /**
     * Turns logging on while the server runs. This schedules a rewrite, and the files are complete only once that has
     * ended.
     */
    public void enable() throws IOException {
        folder().create();
        enabled = true;
    }

    public void disable() {
        restartWithNewBase();
        enabled = false;
        rewriteScheduled = false;
        failure = null;
    }

    /**
     * Call it when all the data has been replaced, as by a full sync. It schedules a rewrite; until that ends, the
     * files still hold the old data.
     */
    public void restartWithNewBase() {
        if (rewrites.isRunning()) {
            snapshotter.cancel();
        }
        if (complete) {
            writeAndSync();
        }
        dropIncrement();
    }

    public void append(int databaseIndex, Request request) {
        offset++;
        try {
            if (increment != null && increment.loss() == null) {
                if (config.get(Settings.AOF_TIMESTAMP_ENABLED)) {
                    increment.commands.stamp(clock.millis() / 1000);
                }
                increment.commands.append(databaseIndex, request);
            }
        } catch (OutOfMemoryError e) {
            markLost();
        }
    }

    public void endUnit() {
        endedOffset = offset;
        try {
            if (increment != null && increment.loss() == null) {
                increment.commands.endUnit();
            }
        } catch (OutOfMemoryError e) {
            markLost();
        }
    }

    /** Gives up the log so far, because it lacks a change. Writes are refused until it has been rewritten. */
    public void onGap() {
        if (increment != null) {
            increment.markLost(new IOException("a command failed half way through a change"));
        }
    }

    /**
     * Writes this turn's commands, and under {@code always} syncs them. Called from beforeSleep. Returns false if that
     * failed while replies were waiting for it, in which case they must never be sent.
     */
    public boolean flush() {
        if (increment != null && failure == null && (increment.pendingBytes() > 0 || increment.loss() != null)) {
            tryWrite(syncsAlways());
        }
        boolean mayReply = !mustWithdrawReplies;
        mustWithdrawReplies = false;
        return mayReply;
    }

    /**
     * Called from serverCron each second: syncs off the loop what the policy has left for later, and retries a failed
     * write.
     */
    public void eachSecond() {
        if (failure != null && complete) {
            writeAndSync();
        }
        if (increment != null
                && config.get(Settings.APPENDFSYNC) != SyncPolicy.NO
                && maySync()
                && increment.needsSync()
                && !increment.isSyncing()) {
            long covered = writtenOffset;
            increment.syncIn(syncer, () -> syncedOffset = Math.max(syncedOffset, covered));
        }
    }

    /** Has serverCron start a rewrite when no other snapshot is in progress. */
    public void scheduleRewrite() {
        rewriteScheduled = true;
    }

    /** Starts a rewrite if one is scheduled or the log has grown enough. Call it only between commands. */
    public void rewriteIfDue() {
        boolean due = isRewriteScheduled()
                ? rewrites.mayRetryAfter(RETRY_SECONDS)
                : hasOutgrownItsBase() && rewrites.mayRetryAfter(GROWTH_RETRY_SECONDS);
        if (due && !snapshotter.isBusy()) {
            startRewrite();
        }
    }

    /** Starts a rewrite between commands, with no other snapshot in the way. Returns whether it could. */
    public boolean startRewrite() {
        rewriteScheduled = false;
        rewrites.begin();
        try {
            AofFolder claimed = folder();
            claimed.create();
            if (enabled) {
                startIncrement(claimed);
            }
            Part base = claimed.nextPart(AofManifest.BASE);
            AofIncrement following = increment;
            snapshotter.start(
                    base.in(claimed.path()), true, Map.of(), outcome -> endRewrite(claimed, base, following, outcome));
            return true;
        } catch (IOException e) {
            reportRewrite(e);
            return false;
        }
    }

    /**
     * Makes everything that has been logged durable, by a rewrite if a write and a sync are not enough. Returns whether
     * that worked.
     */
    public boolean makeDurable() {
        if (!enabled || (complete && writeAndSync())) {
            return true;
        }
        snapshotter.cancel(); // Even a rewrite, which may have started before the gap.
        return !complete && rewriteNow();
    }

    @Override
    public void close() {
        dropIncrement();
        syncer.close();
    }

    private boolean syncsAlways() {
        return config.get(Settings.APPENDFSYNC) == SyncPolicy.ALWAYS && maySync();
    }

    private boolean maySync() {
        return !(snapshotter.isBusy() && config.get(Settings.NO_APPENDFSYNC_ON_REWRITE));
    }

    private boolean writeAndSync() {
        boolean worked = tryWrite(true);
        if (worked && complete) {
            clearFailure();
        }
        return worked;
    }

    private boolean tryWrite(boolean sync) {
        AofIncrement current = increment;
        if (current == null) {
            return false;
        }
        if (sync && current.isSyncing()) {
            syncer.await(); // The kernel tells only one of two syncs about a failure.
        }
        IOException cause = current.loss();
        try {
            if (cause == null) {
                current.write();
                writtenOffset = endedOffset;
                if (sync) {
                    current.sync();
                    syncedOffset = writtenOffset;
                }
                return true;
            }
        } catch (IOException e) {
            cause = e;
        } catch (RuntimeException | OutOfMemoryError e) {
            cause = new IOException(e.toString(), e);
            current.markLost(cause);
        }
        if (failure == null) {
            mustWithdrawReplies |= syncsAlways();
            log.log(Level.WARNING, "Refusing writes, since the append-only file fails: " + FileErrors.cause(cause));
        }
        failure = FileErrors.cause(cause);
        if (current.loss() != null || !complete) {
            dropIncrement();
        }
        return false;
    }

    private void clearFailure() {
        if (failure != null) {
            failure = null;
            log.log(Level.WARNING, "The append-only file works again, and writes are accepted");
        }
    }

    private void markLost() {
        Objects.requireNonNull(increment).markLost(new IOException("the heap has no room to log a command"));
    }

    /**
     * Starts a new incremental file for the commands that follow a rewrite's snapshot. Only the last file may end in a
     * partial command, so the old one is synced before the manifest names the new one. If the old files already lack
     * commands, the manifest is left alone until the new base is written.
     */
    private void startIncrement(AofFolder claimed) throws IOException {
        if (complete && !writeAndSync() && complete) {
            throw new IOException(failure);
        }
        boolean listed = complete;
        Part part = claimed.nextPart(AofManifest.INCREMENT);
        AofIncrement next = new AofIncrement(part, claimed.createFile(part), 0);
        try {
            if (listed) {
                publish(claimed, claimed.manifest().with(part));
            }
        } catch (IOException e) {
            next.closeIn(syncer); // It stays empty, so it does no harm whether or not the manifest names it.
            throw e;
        }
        sizeBeforeIncrement = size();
        dropIncrement();
        increment = next;
        complete = listed;
    }

    private void endRewrite(
            AofFolder claimed, Part base, @Nullable AofIncrement following, @Nullable IOException outcome) {
        try {
            if (outcome != null) {
                throw outcome;
            }
            if (following != null && (!following.equals(increment) || (!complete && !writeAndSync()))) {
                throw new IOException("what was logged meanwhile is not whole");
            }
            publish(claimed, new AofManifest(following == null ? List.of(base) : List.of(base, following.part)));
            if (following != null && !complete) {
                complete = true;
                clearFailure();
            }
            measure(claimed);
            sizeAfterRewrite = size();
            reportRewrite(null);
        } catch (IOException e) {
            reportRewrite(e);
        }
    }

    /**
     * Replaces the manifest. Obsolete files are deleted in the background and failures are ignored: deleting a large
     * file is slow, and one that stays does no harm.
     */
    private void publish(AofFolder claimed, AofManifest manifest) throws IOException {
        for (Path obsolete : claimed.publish(manifest)) {
            snapshotter.inBackground(() -> disk.deleteIfExists(obsolete), ignored -> {});
        }
    }

    private boolean rewriteNow() {
        if (startRewrite()) {
            snapshotter.finishNow();
        }
        return complete;
    }

    private void reportRewrite(@Nullable IOException outcome) {
        rewrites.end(outcome);
        if (outcome == null) {
            log.log(Level.INFO, "Rewrote the append-only file");
        } else if (!(outcome instanceof Snapshotter.Cancelled)) {
            log.log(Level.WARNING, "Could not rewrite the append-only file: " + FileErrors.cause(outcome));
        }
    }

    private boolean hasOutgrownItsBase() {
        int percentage = config.get(Settings.AUTO_AOF_REWRITE_PERCENTAGE);
        return complete
                && failure == null
                && percentage > 0
                && size() > config.get(Settings.AUTO_AOF_REWRITE_MIN_SIZE)
                && size() * 100.0 / Math.max(sizeAfterRewrite, 1) >= 100.0 + percentage;
    }

    private void measure(AofFolder claimed) throws IOException {
        sizeBeforeIncrement = claimed.size() - (increment == null ? 0 : increment.size());
    }

    private void dropIncrement() {
        if (increment != null) {
            increment.closeIn(syncer);
        }
        increment = null;
        complete = false;
    }

    /** The folder follows {@code dir}, but not while it is being logged to. */
    private AofFolder folder() throws IOException {
        if (folder == null || (increment == null && !folder.path().equals(AofFolder.pathIn(config)))) {
            locks.acquire(AofFolder.pathIn(config));
            folder = new AofFolder(disk, config);
        }
        return folder;
    }
}
