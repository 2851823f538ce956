package io.aevum.server.internal.persistence;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;

/**
 * Keeps a second server off the files that this one writes. Those are replaced by renaming, so each has an empty file
 * beside it that bears the lock. The system releases it however the process ends.
 */
public final class FileLocks implements AutoCloseable {
    /** Another server has the file. */
    public static final class TakenException extends IOException {
        private static final long serialVersionUID = 1;

        TakenException(Path file) {
            super(file + " is in use by another server; give this one a dir of its own");
        }
    }

    private final Map<Path, FileChannel> held = new HashMap<>();

    /** Holds the lock for a file or folder from now until {@link #close}. */
    void acquire(Path guarded) throws IOException {
        if (held.containsKey(guarded)) {
            return;
        }
        // POSIX drops a process's lock when any of its descriptors for the file closes. So a second server in this JVM
        // must be stopped before it opens one, and the system properties are the one map that all class loaders share.
        if (System.getProperties().putIfAbsent(claim(guarded), "held") != null) {
            throw new TakenException(guarded);
        }
        try {
            Path lockFile = guarded.resolveSibling("." + guarded.getFileName() + ".lock");
            FileChannel channel = FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            held.put(guarded, channel);
            if (channel.tryLock() == null) {
                throw new TakenException(guarded);
            }
        } catch (IOException e) {
            release(guarded);
            throw e;
        }
    }

    @Override
    public void close() throws IOException {
        for (Path guarded : Map.copyOf(held).keySet()) {
            release(guarded);
        }
    }

    private void release(Path guarded) throws IOException {
        try {
            FileChannel channel = held.remove(guarded);
            if (channel != null) {
                channel.close();
            }
        } finally {
            System.getProperties().remove(claim(guarded));
        }
    }

    private static String claim(Path guarded) {
        return "io.aevum.lock." + guarded;
    }
}
