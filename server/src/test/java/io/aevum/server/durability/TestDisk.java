package io.aevum.server.durability;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.aevum.server.internal.persistence.Disk;
import io.aevum.server.internal.persistence.RealDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Writes real files, never syncs them, and keeps track of what a power cut would leave of them. A test can watch, delay
 * or fail each step. Contents are Strings with one byte per char.
 */
final class TestDisk implements Disk {
    static final String FAILURE = "No space left on device";

    enum Step {
        CREATE_FOLDER,
        OPEN,
        /** When it fails, half of the bytes have been written. */
        WRITE,
        /** When it fails, nothing more of the file ever lasts, though later syncs succeed. */
        SYNC,
        TRUNCATE,
        RENAME,
        DELETE,
        SYNC_FOLDER
    }

    /** How much of what has not been synced survives. */
    enum Cut {
        NOTHING,
        NAMES_AND_HALF_THE_BYTES,
        /** A folder's changes need not reach the disk in order. */
        THE_LAST_NAME_CHANGED,
        EVERYTHING
    }

    /** Called before each step, on the thread that takes it. */
    @FunctionalInterface
    interface Fault {
        boolean fails(Step step, Path path);
    }

    private static final class Contents {
        final StringBuilder written = new StringBuilder();
        String synced = "";
        boolean syncHasFailed;

        String after(Cut cut) {
            return switch (cut) {
                case EVERYTHING -> written.toString();
                case NAMES_AND_HALF_THE_BYTES ->
                    written.substring(0, Math.min(written.length(), (synced.length() + written.length()) / 2));
                default -> synced;
            };
        }
    }

    private final Disk real = new RealDisk();
    private final Map<Path, Contents> names = new HashMap<>();
    private final Map<Path, Contents> syncedNames = new HashMap<>();
    private final Set<Path> unsyncedFolders = new HashSet<>();
    private List<Path> lastChanged = List.of();
    private volatile Fault fault;

    TestDisk() {
        heal();
    }

    void inject(Fault next) {
        fault = next;
    }

    void heal() {
        fault = (step, path) -> false;
    }

    /** The files that a power cut at this instant would leave. */
    synchronized Map<Path, String> after(Cut cut) {
        boolean keepsNames = cut == Cut.EVERYTHING || cut == Cut.NAMES_AND_HALF_THE_BYTES;
        Map<Path, Contents> left = new HashMap<>(keepsNames ? names : syncedNames);
        if (cut == Cut.THE_LAST_NAME_CHANGED) {
            lastChanged.forEach(path -> left.compute(path, (same, old) -> names.get(path)));
        }
        Map<Path, String> files = new HashMap<>();
        left.forEach((path, contents) -> {
            if (keepsNames || !unsyncedFolders.contains(path.getParent())) {
                files.put(path, contents.after(cut));
            }
        });
        return files;
    }

    @Override
    public File append(Path path) throws IOException {
        take(Step.OPEN, path);
        synchronized (this) {
            File file = real.append(path);
            if (!names.containsKey(path)) {
                Contents contents = new Contents();
                contents.written.append(Files.readString(path, ISO_8859_1));
                names.put(path, contents);
                lastChanged = List.of(path);
            }
            return new OpenFile(path, file, names.get(path));
        }
    }

    @Override
    public void rename(Path from, Path to) throws IOException {
        take(Step.RENAME, to);
        synchronized (this) {
            real.rename(from, to);
            names.put(to, names.remove(from));
            lastChanged = List.of(from, to);
        }
    }

    @Override
    public void deleteIfExists(Path path) throws IOException {
        take(Step.DELETE, path);
        synchronized (this) {
            real.deleteIfExists(path);
            if (names.remove(path) != null) {
                lastChanged = List.of(path);
            }
        }
    }

    @Override
    public void createFolder(Path folder) throws IOException {
        take(Step.CREATE_FOLDER, folder);
        synchronized (this) {
            if (Files.notExists(folder)) {
                real.createFolder(folder);
                unsyncedFolders.add(folder);
            }
        }
    }

    @Override
    public void syncFolder(Path folder) throws IOException {
        take(Step.SYNC_FOLDER, folder);
        synchronized (this) {
            unsyncedFolders.removeIf(path -> folder.equals(path.getParent()));
            syncedNames.keySet().removeIf(path -> folder.equals(path.getParent()));
            names.forEach((path, contents) -> {
                if (folder.equals(path.getParent())) {
                    syncedNames.put(path, contents);
                }
            });
        }
    }

    private void take(Step step, Path path) throws IOException {
        if (fault.fails(step, path)) {
            throw new IOException(FAILURE);
        }
    }

    private final class OpenFile implements File {
        private final Path path;
        private final File file;
        private final Contents contents;

        OpenFile(Path path, File file, Contents contents) {
            this.path = path;
            this.file = file;
            this.contents = contents;
        }

        @Override
        public void write(List<ByteBuffer> chunks) throws IOException {
            StringBuilder bytes = new StringBuilder();
            chunks.forEach(chunk -> bytes.append(ISO_8859_1.decode(chunk.duplicate())));
            boolean fails = fault.fails(Step.WRITE, path);
            String written = bytes.substring(0, fails ? bytes.length() / 2 : bytes.length());
            synchronized (TestDisk.this) {
                file.write(fails ? List.of(ISO_8859_1.encode(written)) : chunks);
                contents.written.append(written);
            }
            if (fails) {
                throw new IOException(FAILURE);
            }
        }

        @Override
        public void sync() throws IOException {
            String covered;
            synchronized (TestDisk.this) {
                covered = contents.written.toString();
            }
            boolean fails = fault.fails(Step.SYNC, path);
            synchronized (TestDisk.this) {
                contents.syncHasFailed |= fails;
                contents.synced = contents.syncHasFailed ? contents.synced : covered;
            }
            if (fails) {
                throw new IOException(FAILURE);
            }
        }

        @Override
        public void truncate(long size) throws IOException {
            take(Step.TRUNCATE, path);
            synchronized (TestDisk.this) {
                file.truncate(size);
                contents.written.setLength((int) size);
            }
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
