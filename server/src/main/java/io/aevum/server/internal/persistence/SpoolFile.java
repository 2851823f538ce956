package io.aevum.server.internal.persistence;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.config.FileErrors;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A temporary file for a snapshot's bytes that have to wait. It leaves no name behind, even in a crash. One thread may
 * add to it while another reads.
 */
public final class SpoolFile implements AutoCloseable {
    private final FileChannel channel;
    private volatile long size;

    public SpoolFile(Path folder) throws IOException {
        try {
            channel = FileChannel.open(
                    folder.resolve("temp-spool-" + RandomId.next() + ".rdb"),
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw new IOException("cannot make a temporary file in " + folder + ": " + FileErrors.cause(e), e);
        }
    }

    /** Consumes the bytes. */
    public void write(ByteBuffer bytes) throws IOException {
        long end = size;
        while (bytes.hasRemaining()) {
            end += channel.write(bytes, end);
        }
        size = end;
    }

    public long size() {
        return size;
    }

    /** Reads it from its start. The stream needs no closing. */
    public InputStream read() throws IOException {
        return Channels.newInputStream(channel.position(0));
    }

    /** Reads bytes that it has into an array of their own. */
    public byte[] read(long offset, int length) throws IOException {
        byte[] bytes = new byte[length];
        for (ByteBuffer room = ByteBuffer.wrap(bytes); room.hasRemaining(); ) {
            if (channel.read(room, offset + room.position()) < 0) {
                throw new EOFException("a temporary file has shrunk");
            }
        }
        return bytes;
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException nothingToLose) {
            // What was in it is no longer wanted.
        }
    }
}
