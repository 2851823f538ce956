package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.config.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A temporary file for a snapshot on its way to or from another server. It leaves no name behind, even in a crash. */
final class SpoolFile implements AutoCloseable {
    private final FileChannel channel;

    SpoolFile(Path folder) throws IOException {
        try {
            channel = FileChannel.open(
                    folder.resolve("temp-sync-" + RandomId.next() + ".rdb"),
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw new IOException("cannot make a temporary file in " + folder + ": " + FileErrors.cause(e), e);
        }
    }

    /** Consumes the bytes. */
    void write(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }

    long size() throws IOException {
        return channel.size();
    }

    /** Reads it from its start. The stream needs no closing. */
    InputStream read() throws IOException {
        return Channels.newInputStream(channel.position(0));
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
