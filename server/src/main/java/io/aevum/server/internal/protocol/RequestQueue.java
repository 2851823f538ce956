package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Slice;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/** Parsed requests, first in first out, packed into one array so that keeping them costs no object for each. */
public final class RequestQueue {
    /** In place of a count of words: the request is the next of those kept as objects. */
    private static final int ADOPTED = -1;

    private final ArrayDeque<Request> adopted = new ArrayDeque<>(1);
    /** Each request is a count and then, for each word, a length and its bytes. New ones go at the position. */
    private ByteBuffer packed = ByteBuffer.allocate(0);

    private int head;
    private long adoptedBytes;

    public boolean isEmpty() {
        return head == packed.position();
    }

    /** The bytes of the requests that it holds. */
    public long size() {
        return packed.position() - head + adoptedBytes;
    }

    /** The heap that it takes. */
    public long footprint() {
        return packed.capacity() + adoptedBytes;
    }

    /** Adds a copy. */
    public void add(Request request) {
        long length = Integer.BYTES;
        for (int i = 0; i < request.count(); i++) {
            length += Integer.BYTES + request.get(i).length();
        }
        reserve(length);
        packed.putInt(request.count());
        for (int i = 0; i < request.count(); i++) {
            Slice word = request.get(i);
            packed.putInt(word.length()).put(word.array(), word.offset(), word.length());
        }
    }

    /** Adds a request that has bytes of its own, which spares a large argument the copy. */
    public void adopt(Request request) {
        reserve(Integer.BYTES);
        adopted.add(request);
        adoptedBytes += request.footprint();
        packed.putInt(ADOPTED);
    }

    /** Takes the oldest request: as views in {@code scratch} that are valid until the next addition, or as adopted. */
    @SuppressWarnings("ByteBufferBackingArray") // The buffer was allocated here, and starts where its array does.
    public Request remove(Request scratch) {
        int count = nextInt();
        if (count == ADOPTED) {
            adoptedBytes -= adopted.element().footprint();
            return adopted.remove();
        }
        scratch.clear();
        for (int i = 0; i < count; i++) {
            int length = nextInt();
            scratch.addView(packed.array(), head, length);
            head += length;
        }
        return scratch;
    }

    private int nextInt() {
        head += Integer.BYTES;
        return packed.getInt(head - Integer.BYTES);
    }

    private void reserve(long length) {
        if (isEmpty()) {
            packed.clear();
            head = 0;
        }
        if (packed.remaining() < length) {
            long needed = packed.position() - head + length;
            ByteBuffer larger = ByteBuffer.allocate(Math.toIntExact(needed + needed / 2));
            packed = larger.put(packed.flip().position(head));
            head = 0;
        }
    }
}
