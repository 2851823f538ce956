package io.aevum.server.internal.persistence;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The temporary file for what a snapshot has set aside and has no heap for. Only the background thread uses it. */
final class AsideFile {
    private static final int BUFFER_BYTES = 64 * 1024;

    /** A range of the file. */
    record Extent(long start, long end) {}

    private final Path folder;
    private @Nullable SpoolFile file;
    private @Nullable ByteBuffer buffer;

    /** Makes no file until one is needed. */
    AsideFile(Path folder) {
        this.folder = folder;
    }

    /** Most chunks are tiny, so they are gathered for each write. */
    Extent append(List<ByteBuffer> chunks) throws IOException {
        file = file == null ? new SpoolFile(folder) : file;
        buffer = buffer == null ? ByteBuffer.allocate(BUFFER_BYTES) : buffer;
        long start = file.size();
        buffer.clear();
        for (ByteBuffer chunk : chunks) {
            if (chunk.remaining() > buffer.remaining()) {
                file.write(buffer.flip());
                buffer.clear();
            }
            if (chunk.remaining() > buffer.remaining()) {
                file.write(chunk);
            } else {
                buffer.put(chunk);
            }
        }
        file.write(buffer.flip());
        return new Extent(start, file.size());
    }

    void copy(Extent extent, ChecksummedTarget target) throws IOException {
        for (long offset = extent.start; offset < extent.end && !target.isAbandoned(); offset += BUFFER_BYTES) {
            byte[] bytes = Objects.requireNonNull(file).read(offset, (int) Math.min(extent.end - offset, BUFFER_BYTES));
            target.write(List.of(ByteBuffer.wrap(bytes)), false);
        }
    }

    void close() {
        if (file != null) {
            file.close();
        }
    }
}
