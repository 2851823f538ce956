package io.aevum.server.internal.rdb.encoding;

import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** Bytes on their way out, in chunks, so that no array is large and none is copied to grow. */
public final class RdbOutput {
    private static final int FIRST_CHUNK = 256;

    /** With its array's header a chunk takes 64 KB, so that chunks fill the collector's regions without a gap. */
    private static final int LARGEST_CHUNK = 64 * 1024 - 16;

    private static final int LONG = 4 * LARGEST_CHUNK;

    /** Takes bytes that are good only during the call. */
    @FunctionalInterface
    public interface Drain {
        void write(byte[] bytes, int offset, int length);
    }

    private List<ByteBuffer> full = new ArrayList<>();
    private long fullBytes;
    private ByteBuffer current = ByteBuffer.allocate(FIRST_CHUNK);

    /** The chunks of the largest size among the full ones that were made here, and are not a leased value's bytes. */
    private final List<ByteBuffer> own = new ArrayList<>();

    /** The leases on the values among the full chunks. Only a loan that is given back releases them. */
    private final List<Lease> leases = new ArrayList<>();

    private final ArrayDeque<ByteBuffer> spare = new ArrayDeque<>();

    private final Runnable whenLong;

    public RdbOutput() {
        this(() -> {});
    }

    /** Makes one that asks to be emptied whenever it holds about a quarter of a megabyte, even in the middle of a write. */
    public RdbOutput(Runnable whenLong) {
        this.whenLong = whenLong;
    }

    /** Bytes that are good until {@code giveBack} is run, which lets their chunks be filled again. It need not be. */
    public record Loan(List<ByteBuffer> chunks, Runnable giveBack) {}

    public long size() {
        return fullBytes + current.position();
    }

    public void write(int oneByte) {
        makeRoom();
        current.put((byte) oneByte);
    }

    /** Copies the bytes, unless they are many and will {@linkplain Slice#lease not change}. */
    public void write(Slice bytes) {
        Lease lease = bytes.length() >= LARGEST_CHUNK ? bytes.lease() : null;
        if (lease != null) {
            leases.add(lease);
            seal();
            add(ByteBuffer.wrap(bytes.array(), bytes.offset(), bytes.length()));
            offerIfLong();
        } else {
            write(bytes.array(), bytes.offset(), bytes.length());
        }
    }

    public void write(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length; ) {
            makeRoom();
            int step = Math.min(length - done, current.remaining());
            current.put(bytes, offset + done, step);
            done += step;
        }
    }

    public void clear() {
        full.clear();
        own.clear();
        leases.clear();
        fullBytes = 0;
        current.clear();
    }

    /** Empties it onto the end of another. */
    @SuppressWarnings("ByteBufferBackingArray") // The current chunk was allocated here.
    public void moveTo(RdbOutput target) {
        if (!full.isEmpty()) {
            target.seal();
            full.forEach(target::add);
        }
        target.write(current.array(), 0, current.position());
        clear();
    }

    /** Empties it into a consumer, and allocates nothing to do so. */
    @SuppressWarnings("ByteBufferBackingArray") // Every chunk wraps an array.
    public void drainTo(Drain drain) {
        for (int i = 0; i < full.size(); i++) {
            ByteBuffer chunk = full.set(i, current); // So that it is garbage as soon as it has been copied.
            drain.write(chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
        }
        drain.write(current.array(), 0, current.position());
        clear();
    }

    /** Empties it, and returns the bytes in buffers that are backed by arrays and are now the caller's. */
    public List<ByteBuffer> take() {
        seal();
        List<ByteBuffer> taken = full;
        full = new ArrayList<>();
        clear();
        return taken;
    }

    /**
     * Like {@link #take}, for a long output. Chunks that wait for a disk outlive collections, so making new ones all the
     * time would lengthen the pauses and fill the heap with old garbage.
     */
    public Loan lend() {
        List<ByteBuffer> lent = List.copyOf(own);
        List<Lease> held = List.copyOf(leases);
        return new Loan(take(), () -> {
            spare.addAll(lent);
            held.forEach(Lease::release);
        });
    }

    public void writeLittleEndian(long value, int length) {
        writeBigEndian(Long.reverseBytes(value) >>> (Byte.SIZE * (Long.BYTES - length)), length);
    }

    public void writeBigEndian(long value, int length) {
        if (length == Long.BYTES && current.remaining() >= Long.BYTES) {
            current.putLong(value);
            return;
        }
        for (int i = length - 1; i >= 0; i--) {
            write((int) (value >>> (Byte.SIZE * i)));
        }
    }

    /** Empties it into one array. */
    public Slice join() {
        ByteBuffer joined = ByteBuffer.allocate(Math.toIntExact(size()));
        take().forEach(joined::put);
        return Slice.of(joined.array());
    }

    private void makeRoom() {
        if (!current.hasRemaining()) {
            ByteBuffer next = spare.isEmpty()
                    ? ByteBuffer.allocate(Math.min(current.capacity() * 4, LARGEST_CHUNK))
                    : spare.removeLast().clear();
            add(current.flip());
            if (current.capacity() == LARGEST_CHUNK) {
                own.add(current);
            }
            current = next;
            offerIfLong();
        }
    }

    private void offerIfLong() {
        if (fullBytes >= LONG) {
            whenLong.run();
        }
    }

    /** The chunk that is being filled is kept for reuse, since it is usually far from full. */
    private void seal() {
        if (current.position() > 0) {
            add(ByteBuffer.allocate(current.position()).put(current.flip()).flip());
            current.clear();
        }
    }

    private void add(ByteBuffer chunk) {
        full.add(chunk);
        fullBytes += chunk.remaining();
    }
}
