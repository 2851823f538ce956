package io.aevum.server.internal.persistence;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.persistence.AofManifest.Part;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The folder of the append-only file, and its manifest. A file is whole on the disk before the manifest names it, and
 * is deleted only after the manifest has stopped naming it. So a crash at any step leaves a set that loads.
 */
final class AofFolder {
    private final Disk disk;
    private final Path path;
    private final String prefix;
    private AofManifest manifest;
    /** Every part that a manifest on the disk may name: when replacing one fails, a crash could leave either. */
    private final Set<Part> known = new HashSet<>();
    /**
     * The highest sequence number so far for each type of part. No name is used twice, since the deletion of an old
     * file may still be pending.
     */
    private final Map<String, Long> lastSequence = new HashMap<>();

    /** Reads the manifest, if there is one, and changes nothing. */
    AofFolder(Disk disk, Config config) throws IOException {
        this.disk = disk;
        this.path = pathIn(config);
        this.prefix = config.get(Settings.APPENDFILENAME);
        this.manifest = Files.exists(manifestPath()) ? AofManifest.read(manifestPath()) : AofManifest.EMPTY;
        note(manifest);
    }

    static Path pathIn(Config config) {
        return Objects.requireNonNull(config.path(Settings.APPENDDIRNAME));
    }

    Path path() {
        return path;
    }

    AofManifest manifest() {
        return manifest;
    }

    void create() throws IOException {
        disk.createFolder(path);
        disk.syncFolder(Objects.requireNonNull(path.getParent()));
    }

    Part nextPart(String type) {
        long sequence = lastSequence.getOrDefault(type, 0L) + 1;
        return new Part(
                prefix + "." + sequence + (type.equals(AofManifest.BASE) ? ".base.rdb" : ".incr.aof"), sequence, type);
    }

    /** Makes an empty file, in place of any that a crash left behind. */
    Disk.File createFile(Part part) throws IOException {
        disk.deleteIfExists(part.in(path));
        return disk.append(part.in(path));
    }

    /** The size of all the parts. */
    long size() throws IOException {
        long size = 0;
        for (Part part : manifest.inLoadingOrder()) {
            size += Files.size(part.in(path));
        }
        return size;
    }

    /** Replaces the manifest, and returns the files that are of no more use. */
    List<Path> publish(AofManifest next) throws IOException {
        note(next);
        disk.syncFolder(path);
        try (FileReplacement replacement = new FileReplacement(disk, manifestPath())) {
            replacement
                    .file()
                    .write(List.of(ByteBuffer.wrap(Slice.of(next.toString()).array())));
            replacement.commit();
        }
        manifest = next;

        List<Path> kept = next.parts().stream().map(part -> part.in(path)).toList();
        List<Path> obsolete = known.stream()
                .map(part -> part.in(path))
                .filter(file -> !kept.contains(file))
                .toList();
        known.retainAll(next.parts());
        return obsolete;
    }

    private void note(AofManifest listing) {
        known.addAll(listing.parts());
        listing.parts().forEach(part -> lastSequence.merge(part.type(), part.sequence(), Math::max));
    }

    private Path manifestPath() {
        return path.resolve(Text.decode(prefix) + ".manifest");
    }
}
