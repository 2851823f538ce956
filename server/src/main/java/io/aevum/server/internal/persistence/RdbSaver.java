package io.aevum.server.internal.persistence;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.rdb.ReplicationPosition;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The RDB file: saving it on request and at the {@code save} points. */
public final class RdbSaver {
    private static final long RETRY_SECONDS = 5;

    private final Config config;
    private final Keyspace keyspace;
    private final Snapshotter snapshotter;
    private final FileLocks locks;
    private final System.Logger log;
    private final SnapshotAttempts attempts;
    private Supplier<Optional<ReplicationPosition>> position = Optional::empty;
    private long lastSaveMillis;
    private long changesSaved;
    private boolean scheduled;

    public RdbSaver(Config config, Keyspace keyspace, Snapshotter snapshotter, FileLocks locks, System.Logger log) {
        this.config = config;
        this.keyspace = keyspace;
        this.snapshotter = snapshotter;
        this.locks = locks;
        this.log = log;
        this.attempts = new SnapshotAttempts(keyspace.clock());
        this.lastSaveMillis = keyspace.clock().millis();
    }

    /** Has each file say where its data stands in the stream of replication, whenever the source knows that. */
    public void recordPositionFrom(Supplier<Optional<ReplicationPosition>> source) {
        position = source;
    }

    public Path path() {
        return Objects.requireNonNull(config.path(Settings.DBFILENAME));
    }

    public SnapshotAttempts attempts() {
        return attempts;
    }

    /** Whether there are {@code save} points. */
    public boolean isAutomatic() {
        return !config.get(Settings.SAVE).isEmpty();
    }

    /** Whether writes must be refused, because saves that the operator counts on are failing. */
    public boolean blocksWrites() {
        return attempts.failuresInARow() > 0 && isAutomatic() && config.get(Settings.STOP_WRITES_ON_BGSAVE_ERROR);
    }

    public long lastSaveSeconds() {
        return lastSaveMillis / 1000;
    }

    public long unsavedChanges() {
        return keyspace.changes().count() - changesSaved;
    }

    /** Takes the lock now, so that a second server fails at its start rather than at its first save. */
    public void lockFile() throws FileLocks.TakenException {
        try {
            locks.acquire(path());
        } catch (FileLocks.TakenException e) {
            throw e;
        } catch (IOException e) {
            log.log(Level.WARNING, "Saving to " + path() + " is going to fail: " + FileErrors.cause(e));
        }
    }

    /** Counts the data as saved, because it has just been loaded from the disk. */
    public void markLoaded() {
        changesSaved = keyspace.changes().count();
    }

    /** Has serverCron start a save when no other snapshot is in progress. */
    public void schedule() {
        scheduled = true;
    }

    /** Starts a save, and returns whether it could. No other snapshot may be in progress. */
    public boolean start() {
        long changes = keyspace.changes().count();
        scheduled = false;
        attempts.begin();
        try {
            locks.acquire(path());
        } catch (IOException e) {
            finish(changes, e);
            return false;
        }
        Map<String, Object> fields =
                position.get().map(ReplicationPosition::fields).orElse(Map.of());
        snapshotter.start(path(), false, fields, failure -> finish(changes, failure));
        return true;
    }

    /** Saves while everything else waits, after any other snapshot. Returns whether it worked. */
    public boolean saveNow() {
        snapshotter.finishNow();
        start();
        snapshotter.finishNow();
        return attempts.failuresInARow() == 0;
    }

    /**
     * Saves now in place of any save in progress, whose data is out of date; or if a rewrite is in the way, after it.
     */
    public void replaceStaleSnapshot() {
        if (attempts.isRunning()) {
            snapshotter.cancel();
        }
        if (snapshotter.isBusy()) {
            schedule();
        } else {
            saveNow();
        }
    }

    /** Starts a save if one is scheduled or a {@code save} point has been reached. Called from serverCron. */
    public void startIfDue() {
        long seconds = (keyspace.clock().millis() - lastSaveMillis) / 1000;
        boolean due = scheduled || config.get(Settings.SAVE).isReached(seconds, unsavedChanges());
        if (due && !snapshotter.isBusy() && attempts.mayRetryAfter(RETRY_SECONDS)) {
            start();
        }
    }

    private void finish(long changes, @Nullable IOException failure) {
        attempts.end(failure);
        if (failure == null) {
            changesSaved = changes;
            lastSaveMillis = keyspace.clock().millis();
            log.log(Level.INFO, "Saved " + path());
        } else if (!(failure instanceof Snapshotter.Cancelled)) {
            log.log(Level.WARNING, "Could not save " + path() + ": " + FileErrors.cause(failure));
        }
    }
}
