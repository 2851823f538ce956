package io.aevum.server.internal.rdb.encoding;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/**
 * Buffered reading of a known number of bytes. Knowing it is what lets every length be checked before anything is
 * allocated for it: what asks for more than is left gets an {@link EOFException}.
 */
public final class RdbInput {
    private static final int BUFFER_SIZE = 64 * 1024;

    private final InputStream source;
    private final long size;
    private final byte[] buffer;
    private int position;
    private int limit;
    /** The offset in the source of the buffer's first byte. */
    private long base;

    private long checksum;
    private int summedUpTo;

    public RdbInput(InputStream source, long size) {
        this(source, size, new byte[BUFFER_SIZE]);
    }

    /** Reads bytes where they are. */
    public RdbInput(Slice bytes) {
        this(InputStream.nullInputStream(), bytes.length(), bytes.array());
        position = bytes.offset();
        limit = position + bytes.length();
        base = -position;
        summedUpTo = position;
    }

    private RdbInput(InputStream source, long size, byte[] buffer) {
        this.source = source;
        this.size = size;
        this.buffer = buffer;
    }

    public long offset() {
        return base + position;
    }

    public long remaining() {
        return size - offset();
    }

    /** The next byte, from 0 to 255, without consuming it. */
    public int peek() throws IOException {
        require(1);
        return buffer[position] & 0xff;
    }

    public int readByte() throws IOException {
        require(1);
        return buffer[position++] & 0xff;
    }

    /** The next bytes, in an array of their own. */
    public byte[] readBytes(long count) throws IOException {
        checkLength(count);
        byte[] bytes = new byte[(int) count];
        for (int done = 0; done < bytes.length; ) {
            require(1);
            int step = Math.min(bytes.length - done, limit - position);
            System.arraycopy(buffer, position, bytes, done, step);
            position += step;
            done += step;
        }
        return bytes;
    }

    /** The next bytes, in a view that is good until the next read. */
    public Slice view(long count) throws IOException {
        checkLength(count);
        if (count > buffer.length) {
            return Slice.owning(readBytes(count));
        }
        require((int) count);
        position += (int) count;
        return Slice.of(buffer, position - (int) count, (int) count);
    }

    /** A signed integer of up to eight bytes, the lowest first. */
    public long readLittleEndian(int length) throws IOException {
        return Long.reverseBytes(readBigEndian(length)) >> (Byte.SIZE * (Long.BYTES - length));
    }

    /** An unsigned integer of up to eight bytes, the highest first. */
    public long readBigEndian(int length) throws IOException {
        require(length);
        long value = 0;
        for (int i = 0; i < length; i++) {
            value = (value << Byte.SIZE) | (buffer[position++] & 0xff);
        }
        return value;
    }

    /** The {@link Crc64} of all that has been consumed. */
    public long checksum() {
        checksum = Crc64.update(checksum, buffer, summedUpTo, position - summedUpTo);
        summedUpTo = position;
        return checksum;
    }

    private void checkLength(long count) throws IOException {
        if (count < 0 || count > remaining()) {
            throw new EOFException("it ends before " + Long.toUnsignedString(count) + " bytes that it promises");
        }
        if (count > Settings.MAX_ARRAY_LENGTH) {
            throw CorruptDataException.unsupported("a string of 2 GB or more");
        }
    }

    private void require(int count) throws IOException {
        if (limit - position >= count) {
            return;
        }
        if (count > remaining()) {
            throw new EOFException("it ends too soon");
        }
        checksum();
        System.arraycopy(buffer, position, buffer, 0, limit - position);
        base += position;
        limit -= position;
        position = 0;
        summedUpTo = 0;
        limit += source.readNBytes(buffer, limit, (int) Math.min(buffer.length - limit, size - base - limit));
        if (limit < count) {
            throw new EOFException("it shrank while it was being read");
        }
    }
}
