package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Slice;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The commands of a replayed transaction, which wait for its EXEC. One script can make millions, so they are kept in
 * less room than they took in RESP, and that is given up as they run.
 *
 * <pre>
 * a short request:  | count (2) | length (2) | bytes | length (2) | bytes | ...
 * </pre>
 */
public final class PackedRequests {
    private static final int FIRST_CHUNK = 256;
    private static final int LARGEST_CHUNK = 64 * 1024;
    private static final int LARGEST_PACKED = 8 * 1024;

    /** Either short requests, or one long one as it came. */
    private record Part(
            @Nullable ByteBuffer packed, @Nullable Request whole) {}

    private final ArrayDeque<Part> parts = new ArrayDeque<>();

    /** Keeps a request, which the caller may reuse only if it is a view of the input. */
    public void add(Request request) {
        long length = Short.BYTES;
        for (int i = 0; i < request.count(); i++) {
            length += Short.BYTES + (long) request.get(i).length();
        }
        if (length > LARGEST_PACKED) {
            parts.add(new Part(null, request.lasting()));
            return;
        }
        ByteBuffer chunk = chunkWithRoom((int) length).putShort((short) request.count());
        for (int i = 0; i < request.count(); i++) {
            Slice word = request.get(i);
            chunk.putShort((short) word.length()).put(word.array(), word.offset(), word.length());
        }
    }

    /** Hands over each request in turn. It is good only during the call. */
    @SuppressWarnings("ByteBufferBackingArray") // Each chunk was allocated here.
    public void drainTo(Consumer<Request> runner) {
        Request view = new Request();
        for (Part part = parts.poll(); part != null; part = parts.poll()) {
            ByteBuffer chunk = part.packed;
            if (chunk == null) {
                runner.accept(Objects.requireNonNull(part.whole));
                continue;
            }
            chunk.flip();
            while (chunk.hasRemaining()) {
                view.clear();
                for (int left = chunk.getShort(); left > 0; left--) {
                    int length = chunk.getShort();
                    view.addView(chunk.array(), chunk.position(), length);
                    chunk.position(chunk.position() + length);
                }
                runner.accept(view);
            }
        }
    }

    private ByteBuffer chunkWithRoom(int length) {
        ByteBuffer last = parts.isEmpty() ? null : parts.getLast().packed;
        if (last != null && last.remaining() >= length) {
            return last;
        }
        int usual = last == null ? FIRST_CHUNK : Math.min(4 * last.capacity(), LARGEST_CHUNK);
        ByteBuffer chunk = ByteBuffer.allocate(Math.max(usual, length));
        parts.add(new Part(chunk, null));
        return chunk;
    }
}
