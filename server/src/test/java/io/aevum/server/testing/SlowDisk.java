package io.aevum.server.testing;

import io.aevum.server.internal.persistence.Disk;
import io.aevum.server.internal.persistence.RealDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The real disk, at a limited number of bytes a second. */
final class SlowDisk implements Disk {
    private final Disk real = new RealDisk();
    private final long bytesPerSecond;

    SlowDisk(long bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }

    @Override
    public File append(Path path) throws IOException {
        File file = real.append(path);
        return new File() {
            @Override
            public void write(List<ByteBuffer> chunks) throws IOException {
                long bytes = chunks.stream().mapToLong(ByteBuffer::remaining).sum();
                LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(bytes) / bytesPerSecond);
                file.write(chunks);
            }

            @Override
            public void sync() throws IOException {
                file.sync();
            }

            @Override
            public void truncate(long size) throws IOException {
                file.truncate(size);
            }

            @Override
            public void close() throws IOException {
                file.close();
            }
        };
    }

    @Override
    public void rename(Path from, Path to) throws IOException {
        real.rename(from, to);
    }

    @Override
    public void deleteIfExists(Path path) throws IOException {
        real.deleteIfExists(path);
    }

    @Override
    public void createFolder(Path folder) throws IOException {
        real.createFolder(folder);
    }

    @Override
    public void syncFolder(Path folder) throws IOException {
        real.syncFolder(folder);
    }
}
