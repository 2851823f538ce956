package io.aevum.server.internal.persistence;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** The file system. */
public final class RealDisk implements Disk {
    /** The JDK copies each heap buffer to a direct one of the same size, and keeps that. This bounds what it keeps. */
    private static final int MAX_WRITE = 1024 * 1024;

    @Override
    public File append(Path path) throws IOException {
        FileChannel channel = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        return new OpenFile(channel.position(channel.size()));
    }

    @Override
    public void rename(Path from, Path to) throws IOException {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void deleteIfExists(Path path) throws IOException {
        Files.deleteIfExists(path);
    }

    @Override
    public void createFolder(Path folder) throws IOException {
        Files.createDirectories(folder);
    }

    /** Windows cannot open a folder, and has no other way to ask. */
    @Override
    public void syncFolder(Path folder) throws IOException {
        if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
                channel.force(true);
            }
        }
    }

    private record OpenFile(FileChannel channel) implements File {
        @Override
        public void write(List<ByteBuffer> chunks) throws IOException {
            List<ByteBuffer> gathered = new ArrayList<>();
            int room = MAX_WRITE;
            for (ByteBuffer chunk : chunks) {
                for (int start = chunk.position(); start < chunk.limit(); ) {
                    int length = Math.min(chunk.limit() - start, room);
                    gathered.add(chunk.slice(start, length));
                    start += length;
                    room -= length;
                    if (room == 0) {
                        writeAll(gathered);
                        room = MAX_WRITE;
                    }
                }
            }
            writeAll(gathered);
        }

        @Override
        public void sync() throws IOException {
            channel.force(false);
        }

        @Override
        public void truncate(long size) throws IOException {
            channel.truncate(size);
        }

        @Override
        public void close() throws IOException {
            channel.close();
        }

        private void writeAll(List<ByteBuffer> gathered) throws IOException {
            ByteBuffer[] buffers = gathered.toArray(ByteBuffer[]::new);
            while (buffers.length > 0 && buffers[buffers.length - 1].hasRemaining()) {
                channel.write(buffers);
            }
            gathered.clear();
        }
    }
}
