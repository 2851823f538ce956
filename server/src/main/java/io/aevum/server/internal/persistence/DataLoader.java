package io.aevum.server.internal.persistence;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.LibraryStore;
import io.aevum.server.internal.rdb.RdbReader;
import io.aevum.server.internal.rdb.ReplicationPosition;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Brings files into the keyspace, and lets the loop take a turn every so often. A failure names the file and offset.
 */
public final class DataLoader {
    private static final long BYTES_PER_TURN = 64 * 1024;
    private static final long LOG_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final Config config;
    private final Keyspace keyspace;
    private final Supplier<LibraryStore> libraries;
    private final Disk disk;
    private final BooleanSupplier takeTurn;
    private final System.Logger log;

    private boolean loading;
    private long startMillis;
    private long startNanos;
    private long lastLogNanos;
    private long totalBytes;
    private long earlierFilesBytes;
    private long loadedBytes;
    private long keysLoaded;
    private long keysExpired;
    private Optional<ReplicationPosition> position = Optional.empty();

    /**
     * Makes a loader.
     *
     * @param takeTurn runs one turn of the loop, and returns whether loading should go on
     */
    public DataLoader(
            Config config,
            Keyspace keyspace,
            Supplier<LibraryStore> libraries,
            Disk disk,
            BooleanSupplier takeTurn,
            System.Logger log) {
        this.libraries = libraries;
        this.config = config;
        this.keyspace = keyspace;
        this.disk = disk;
        this.takeTurn = takeTurn;
        this.log = log;
    }

    public boolean isLoading() {
        return loading;
    }

    public long startMillis() {
        return startMillis;
    }

    public long totalBytes() {
        return totalBytes;
    }

    public long loadedBytes() {
        return loadedBytes;
    }

    public double percentLoaded() {
        return 100.0 * loadedBytes / Math.max(totalBytes, 1);
    }

    /** An estimate of the time that loading still needs, at the pace so far. */
    public long secondsLeft() {
        return (long) (secondsSinceStart() * (totalBytes - loadedBytes) / Math.max(loadedBytes, 1));
    }

    public long keysLoaded() {
        return keysLoaded;
    }

    public long keysExpired() {
        return keysExpired;
    }

    /**
     * Loads an RDB file, and returns where its data stands in a stream of replication, if it says. A file that does not
     * say is loaded without the keys whose time has passed.
     */
    public Optional<ReplicationPosition> loadSnapshot(Path file) throws IOException {
        keyspace.changes().setReplaying(true); // A key that expired now would go unknown to the replicas.
        try {
            load(List.of(file), (in, isLast) -> readSnapshot(in, true));
        } finally {
            keyspace.changes().setReplaying(false);
        }
        return position;
    }

    /** Throws if an RDB file would not load, and changes nothing. Returns the sources of its libraries of functions. */
    public List<Slice> checkSnapshot(Path file) throws IOException {
        try (InputStream source = Files.newInputStream(file);
                TrialLoad trial = new TrialLoad(new RdbInput(source, Files.size(file)), keyspace)) {
            boolean hasMore = true;
            while (hasMore) {
                hasMore = trial.next();
            }
            return trial.libraries();
        } catch (IOException e) {
            throw new IOException("cannot load " + file + ": " + FileErrors.cause(e), e);
        }
    }

    /**
     * Loads an RDB file into a running server. Expired keys are loaded too, because the append-only file and the
     * replicas must be told as each one is deleted.
     */
    public void reloadSnapshot(Path file) throws IOException {
        load(List.of(file), (in, isLast) -> readSnapshot(in, false));
    }

    /**
     * Loads the parts of an append-only file, each of which may start with a snapshot. No key expires meanwhile: the
     * commands that follow ran when it was still there.
     *
     * @param runners gives what runs the commands of one file, which starts in database 0
     */
    public void loadLog(List<Path> files, Supplier<Consumer<Request>> runners) throws IOException {
        keyspace.changes().setReplaying(true);
        try {
            load(files, (in, isLast) -> readLog(in, runners.get(), isLast));
        } finally {
            keyspace.changes().setReplaying(false);
        }
    }

    @FunctionalInterface
    private interface Reader {
        /** Returns the length to which the file is good. */
        long read(RdbInput in, boolean isLast) throws IOException;
    }

    private void load(List<Path> files, Reader reader) throws IOException {
        begin(files);
        try {
            for (Path file : files) {
                loadFile(file, reader);
            }
        } finally {
            loading = false;
        }
        long keys = keyspace.databases().stream()
                .mapToLong(database -> database.size())
                .sum();
        log.log(
                Level.INFO,
                String.format(Locale.ROOT, "Loaded %d keys from %s in %.3f s", keys, files, secondsSinceStart()));
    }

    private void begin(List<Path> files) throws IOException {
        totalBytes = 0;
        for (Path file : files) {
            try {
                totalBytes += Files.size(file);
            } catch (IOException e) {
                throw new IOException("cannot load " + file + ": " + FileErrors.cause(e), e);
            }
        }
        loading = true;
        startMillis = keyspace.clock().millis();
        startNanos = System.nanoTime();
        lastLogNanos = startNanos;
        earlierFilesBytes = 0;
        loadedBytes = 0;
        keysLoaded = 0;
        keysExpired = 0;
    }

    private void loadFile(Path file, Reader reader) throws IOException {
        long size = Files.size(file);
        boolean isLast = earlierFilesBytes + size == totalBytes; // Empty files after it do not count.
        long goodLength;
        RdbInput in = new RdbInput(InputStream.nullInputStream(), 0);
        try (InputStream source = Files.newInputStream(file)) {
            in = new RdbInput(source, size);
            goodLength = reader.read(in, isLast);
        } catch (InterruptedIOException e) {
            throw e;
        } catch (IOException e) {
            throw new IOException("cannot load " + file + " at offset " + in.offset() + ": " + FileErrors.cause(e), e);
        } catch (OutOfMemoryError e) {
            keyspace.flush(keyspace.databases());
            throw new IOException(
                    "cannot load " + file + " at offset " + in.offset() + ": the heap is too small; raise -Xmx", e);
        }
        if (goodLength < size) {
            log.log(
                    Level.WARNING,
                    file + " ends in the middle of a command or transaction, and is cut from " + size + " to "
                            + goodLength + " bytes");
            try (Disk.File torn = disk.append(file)) {
                torn.truncate(goodLength);
                torn.sync();
            }
        }
        earlierFilesBytes += size;
    }

    private long readSnapshot(RdbInput in, boolean dropExpired) throws IOException {
        RdbReader reader = new RdbReader(in, config, keyspace, libraries.get()::restore, dropExpired);
        while (reader.next()) {
            advance(in);
        }
        position = reader.replicationPosition();
        keysLoaded += reader.keysLoaded();
        keysExpired += reader.keysExpired();
        return in.offset() + in.remaining();
    }

    private long readLog(RdbInput in, Consumer<Request> runner, boolean isLast) throws IOException {
        if (in.remaining() > 0 && RdbReader.startsHere(in)) {
            readSnapshot(in, false);
        }
        AofReader reader = new AofReader(in, runner);
        while (in.remaining() > 0) {
            long unitStart = in.offset();
            try {
                reader.replayUnit();
            } catch (EOFException e) {
                if (reader.restEndsInWholeCommand()) {
                    throw new IOException(
                            "what starts at offset " + unitStart
                                    + " has a length that reaches past the end, yet whole commands follow it",
                            e);
                }
                if (isLast && config.get(Settings.AOF_LOAD_TRUNCATED)) {
                    return unitStart;
                }
                throw new IOException(
                        "it ends in the middle of what starts at offset " + unitStart
                                + (isLast ? ", and aof-load-truncated is off" : ", and is not the last file"),
                        e);
            }
            advance(in);
        }
        return in.offset();
    }

    private void advance(RdbInput in) throws InterruptedIOException {
        if (earlierFilesBytes + in.offset() - loadedBytes < BYTES_PER_TURN) {
            return;
        }
        loadedBytes = earlierFilesBytes + in.offset();
        if (System.nanoTime() - lastLogNanos >= LOG_INTERVAL_NANOS) {
            lastLogNanos = System.nanoTime();
            log.log(Level.INFO, String.format(Locale.ROOT, "Loading: %.0f%% of %d bytes", percentLoaded(), totalBytes));
        }
        if (!takeTurn.getAsBoolean()) {
            throw new InterruptedIOException("the server was shut down while it was loading");
        }
    }

    private double secondsSinceStart() {
        return (System.nanoTime() - startNanos) / 1e9;
    }
}
