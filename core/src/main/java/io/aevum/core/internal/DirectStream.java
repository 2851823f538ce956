package io.aevum.core.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import java.util.Objects;

/** A stream whose system calls take direct buffers only. Heap buffers pass through {@link Staging}. */
public abstract class DirectStream extends OwnedStream {
    /** For the streams of a back end. */
    protected DirectStream(Origin origin) {
        super(origin);
    }

    /** As {@link #read}, into a direct buffer that has room. */
    protected abstract int readDirect(ByteBuffer target) throws IOException;

    /** As {@link #write(ByteBuffer)}, from a direct buffer that is not empty. */
    protected abstract int writeDirect(ByteBuffer source) throws IOException;

    /** As {@link #write(ByteBuffer[], int, int)}, from direct buffers of which the first is not empty. */
    protected abstract long writeDirect(ByteBuffer[] sources, int offset, int length) throws IOException;

    @Override
    public final int read(ByteBuffer target) throws IOException {
        if (target.isReadOnly()) {
            throw new ReadOnlyBufferException();
        }
        if (originOf(this) == Origin.PIPE_SINK) {
            throw new IOException("The sink of a pipe cannot be read");
        }
        if (!target.hasRemaining()) {
            // The system would answer 0, which is also its word for the end of the stream.
            return 0;
        }
        if (target.isDirect()) {
            return readDirect(target);
        }
        ByteBuffer staging = Staging.buffer();
        staging.limit(Math.min(staging.capacity(), target.remaining()));
        int count = readDirect(staging);
        target.put(staging.flip());
        return count;
    }

    @Override
    public final int write(ByteBuffer source) throws IOException {
        if (!source.hasRemaining()) {
            return 0;
        }
        checkWritable();
        if (source.isDirect()) {
            return writeDirect(source);
        }
        ByteBuffer staging = Staging.buffer();
        stage(source, staging);
        int count = writeDirect(staging.flip());
        source.position(source.position() + count);
        return count;
    }

    @Override
    public final long write(ByteBuffer[] sources, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, sources.length);
        int end = offset + length;
        int first = offset;
        while (first < end && !sources[first].hasRemaining()) {
            first++;
        }
        if (first == end) {
            return 0;
        }
        checkWritable();
        if (allDirect(sources, first, end)) {
            return writeDirect(sources, first, end - first);
        }
        ByteBuffer staging = Staging.buffer();
        for (int i = first; i < end && staging.hasRemaining(); i++) {
            stage(sources[i], staging);
        }
        int count = writeDirect(staging.flip());
        advance(sources, first, count);
        return count;
    }

    /** Moves the positions of the buffers from {@code offset} on past {@code count} bytes in all. */
    protected static void advance(ByteBuffer[] buffers, int offset, long count) {
        long left = count;
        for (int i = offset; left > 0; i++) {
            int step = (int) Math.min(left, buffers[i].remaining());
            buffers[i].position(buffers[i].position() + step);
            left -= step;
        }
    }

    private void checkWritable() throws IOException {
        if (originOf(this) == Origin.PIPE_SOURCE) {
            throw new IOException("The source of a pipe cannot be written");
        }
    }

    private static boolean allDirect(ByteBuffer[] buffers, int from, int to) {
        for (int i = from; i < to; i++) {
            if (!buffers[i].isDirect()) {
                return false;
            }
        }
        return true;
    }

    /** Copies what fits, and leaves the source's position alone: the system may take less. */
    private static void stage(ByteBuffer source, ByteBuffer staging) {
        int count = Math.min(source.remaining(), staging.remaining());
        staging.put(staging.position(), source, source.position(), count).position(staging.position() + count);
    }
}
