package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.commands.admin.PersistenceCommands;
import io.aevum.server.internal.commands.keys.DumpCommands;
import io.aevum.server.internal.commands.keys.MigrateCommand;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.ShutdownOption;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.info.PersistenceInfo;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.persistence.AppendOnlyFile;
import io.aevum.server.internal.persistence.DataLoader;
import io.aevum.server.internal.persistence.Disk;
import io.aevum.server.internal.persistence.FileLocks;
import io.aevum.server.internal.persistence.RdbSaver;
import io.aevum.server.internal.persistence.Snapshotter;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.LibraryStore;
import io.aevum.server.internal.rdb.ReplicationPosition;
import io.aevum.server.internal.replication.ReplicationStorage;
import io.aevum.server.internal.transport.Transport;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Connects snapshots and the append-only file to the rest of a server. */
final class PersistenceWiring implements ReplicationStorage, Propagation.Sink, AutoCloseable {
    private final Config config;
    private final EventLoop loop;
    private final Keyspace keyspace;
    private final Supplier<LibraryStore> libraries;
    private final System.Logger log;
    private final FileLocks locks = new FileLocks();
    private final Snapshotter snapshotter;
    private final RdbSaver saver;
    private final AppendOnlyFile appendOnly;
    private final DataLoader loader;
    /** Until the files have been read, saving would replace them with less. */
    private boolean loaded;

    /** Whether DEBUG RELOAD is saving. That may be in the middle of a transaction, where no offset describes the data. */
    private boolean reloading;

    private long timesEmptied;

    PersistenceWiring(
            Config config,
            EventLoop loop,
            Keyspace keyspace,
            Supplier<LibraryStore> libraries,
            Disk disk,
            BooleanSupplier takeTurn,
            System.Logger log) {
        this.libraries = libraries;
        this.config = config;
        this.loop = loop;
        this.keyspace = keyspace;
        this.log = log;
        this.snapshotter = new Snapshotter(loop, config, keyspace, libraries, disk);
        this.saver = new RdbSaver(config, keyspace, snapshotter, locks, log);
        this.appendOnly = new AppendOnlyFile(loop, config, keyspace.clock(), disk, snapshotter, locks, log);
        this.loader = new DataLoader(config, keyspace, libraries, disk, takeTurn, log);
    }

    void install(
            CommandRegistry commands,
            Transport transport,
            Propagation propagation,
            MonitoringWiring monitoring,
            ServerCron cron) {
        new PersistenceCommands(saver, appendOnly, snapshotter).register(commands);
        new DumpCommands(config).register(commands);
        new MigrateCommand(config, loop).register(commands);
        transport.holdRepliesWhile(appendOnly::holdsReplies);
        monitoring.addFields("Persistence", new PersistenceInfo(this, loader, snapshotter, saver, appendOnly)::write);
        monitoring.addFields("Memory", fields -> fields.add("mem_aof_buffer", appendOnly.pendingBytes()));
        config.onChange(List.of(Settings.APPENDONLY), () -> followSetting(propagation));
        cron.add("keep the snapshot going", ServerCron.EVERY_TIME, snapshotter::keepGoing);
        cron.add("save at the save points", ServerCron.EVERY_TIME, onceLoaded(saver::startIfDue));
        cron.add("rewrite the append-only file", ServerCron.EVERY_TIME, onceLoaded(appendOnly::rewriteIfDue));
        cron.add("sync or retry the append-only file", 1000, appendOnly::eachSecond);
    }

    /** Has each saved snapshot say where it stands in the stream of replication. */
    void recordPositionFrom(Supplier<Optional<ReplicationPosition>> source) {
        saver.recordPositionFrom(() -> reloading ? Optional.empty() : source.get());
    }

    /**
     * Reads the append-only file if that is on and exists, and otherwise the snapshot. Returns where the data stands in
     * the stream of replication, if the snapshot says.
     */
    Optional<ReplicationPosition> load(
            Supplier<Consumer<Request>> newReplayer, Propagation propagation, boolean looksForSnapshot)
            throws IOException {
        if (saver.isAutomatic()) {
            saver.lockFile();
        }
        List<Path> parts = config.get(Settings.APPENDONLY) ? findLog() : List.of();
        Optional<ReplicationPosition> position = Optional.empty();
        if (!parts.isEmpty()) {
            loader.loadLog(parts, newReplayer);
        } else if (looksForSnapshot && Files.exists(saver.path())) {
            position = loader.loadSnapshot(saver.path());
        }
        if (config.get(Settings.APPENDONLY)) {
            appendOnly.open();
            propagation.setAppendOnlyFile(this);
        }
        markLoaded();
        return position;
    }

    /** DEBUG RELOAD. A file that it has not just written is checked before the data is dropped for it. */
    void reload(Propagation propagation, boolean save, boolean flush) {
        if (!loaded || (save && !saveForReload())) {
            throw new CommandException("ERR The snapshot could not be saved: see the server's log");
        }
        snapshotter.cancel();
        if (!save) {
            requireLoadableSnapshot();
        }
        loaded = false;
        try {
            if (flush) {
                keyspace.flush(keyspace.databases());
                libraries.get().replace(List.of());
            }
            loader.reloadSnapshot(saver.path());
        } catch (IOException e) {
            throw reloadFailure(e);
        } finally {
            markLoaded();
            propagation.ignoreRunningCommand();
            if (!save && appendOnly.isEnabled()) {
                appendOnly.scheduleRewrite();
            }
        }
    }

    /** Starts the snapshots that this turn's commands have called for. */
    void startPendingSnapshots() {
        if (loaded && appendOnly.isRewriteScheduled()) {
            appendOnly.rewriteIfDue();
        }
        // FLUSHALL must not be undone by a restart that finds the snapshot from before it.
        if (loaded && keyspace.timesEmptied() != timesEmptied) {
            timesEmptied = keyspace.timesEmptied();
            if (saver.isAutomatic()) {
                saver.replaceStaleSnapshot();
            }
        }
    }

    /** Writes this turn's changes, and under {@code always} syncs them. Returns whether the replies may go out. */
    boolean beforeReplies() {
        return appendOnly.flush();
    }

    /** Puts the data on the disk for a shutdown. Returns whether the server may stop. */
    boolean prepareToStop(Set<ShutdownOption> options) {
        if (!loaded) {
            return true;
        }
        boolean force = options.contains(ShutdownOption.FORCE);
        boolean kept = appendOnly.makeDurable();
        if ((kept || force)
                && (options.contains(ShutdownOption.SAVE)
                        || (saver.isAutomatic() && !options.contains(ShutdownOption.NOSAVE)))) {
            snapshotter.cancel();
            kept &= saver.saveNow();
        }
        if (!kept) {
            log.log(
                    Level.WARNING,
                    "The data could not be written, " + (force ? "but stopping all the same" : "so not stopping"));
        }
        return kept || force;
    }

    @Override
    public Snapshotter snapshotter() {
        return snapshotter;
    }

    @Override
    public LibraryStore libraries() {
        return libraries.get();
    }

    @Override
    public void beforeEmptying() {
        snapshotter.cancel(); // It would keep the old data on the heap.
        loaded = false;
    }

    @Override
    public void afterReplacement() {
        loaded = true;
        timesEmptied = keyspace.timesEmptied();
        appendOnly.restartWithNewBase();
        if (saver.isAutomatic()) {
            saver.schedule();
        }
    }

    @Override
    public boolean isLoading() {
        return !loaded;
    }

    @Override
    public @Nullable String writeRefusal() {
        if (saver.blocksWrites()) {
            return "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk."
                    + " Commands that may modify the data set are disabled, because this instance is configured to"
                    + " report errors during writes if RDB snapshotting fails (stop-writes-on-bgsave-error option)."
                    + " Please check the Redis logs for details about the RDB error.";
        }
        String failure = appendOnly.failure();
        return failure == null ? null : "MISCONF Errors writing to the AOF file: " + failure;
    }

    @Override
    public void append(Database database, Request request) {
        appendOnly.append(database.index(), request);
    }

    @Override
    public long offset() {
        return appendOnly.offset();
    }

    @Override
    public boolean hasSynced(long offset) {
        return appendOnly.hasSynced(offset);
    }

    @Override
    public void endUnit() {
        appendOnly.endUnit();
    }

    @Override
    public void onGap() {
        appendOnly.onGap();
    }

    @Override
    public long pendingBytes() {
        return appendOnly.pendingBytes();
    }

    @Override
    public void close() {
        try (locks) {
            snapshotter.close();
            appendOnly.close();
        } catch (IOException e) {
            log.log(Level.WARNING, "Could not release a lock file: " + FileErrors.cause(e));
        }
    }

    private boolean saveForReload() {
        reloading = true;
        try {
            return saver.saveNow();
        } finally {
            reloading = false;
        }
    }

    private void requireLoadableSnapshot() {
        try {
            List<Slice> present = libraries.get().sources();
            libraries.get().replace(loader.checkSnapshot(saver.path())); // The only way to learn that they compile.
            libraries.get().replace(present);
        } catch (IOException | CommandException e) {
            throw reloadFailure(e);
        }
    }

    private CommandException reloadFailure(Exception cause) {
        log.log(Level.WARNING, String.valueOf(cause.getMessage()));
        return new CommandException("ERR Error trying to load the RDB dump, check server logs.");
    }

    private Runnable onceLoaded(Runnable job) {
        return () -> {
            if (loaded) {
                job.run();
            }
        };
    }

    private void markLoaded() {
        loaded = true;
        timesEmptied = keyspace.timesEmptied();
        saver.markLoaded();
    }

    /** Before Redis 7 there was one file, in {@code dir} itself. It is left as it is. */
    private List<Path> findLog() throws IOException {
        List<Path> parts = appendOnly.claimFiles();
        Path single = Objects.requireNonNull(config.path(Settings.APPENDFILENAME));
        return parts.isEmpty() && Files.exists(single) ? List.of(single) : parts;
    }

    private void followSetting(Propagation propagation) {
        boolean wanted = config.get(Settings.APPENDONLY);
        if (wanted == appendOnly.isEnabled()) {
            return;
        }
        try {
            if (!loaded) {
                throw new IOException("the data is still being loaded");
            } else if (wanted) {
                appendOnly.enable();
            } else {
                appendOnly.disable();
            }
        } catch (IOException e) {
            throw new ConfigException("Unable to turn on AOF: " + FileErrors.cause(e));
        }
        propagation.setAppendOnlyFile(wanted ? this : null);
    }
}
