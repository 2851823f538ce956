package io.aevum.server.internal.cluster;

import io.aevum.server.internal.bytes.Slice;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The names of one slot's keys, packed into one array as a length and then the bytes. Names are only ever added. One
 * whose key has been deleted, or that was added again, is dropped when a reader comes across it.
 */
final class KeyNames {
    private static final int MAX_BYTES = Integer.MAX_VALUE - 8;

    /** The names stand between {@link #start} and the buffer's position. */
    private ByteBuffer packed = ByteBuffer.allocate(0);

    private int start;

    void add(Slice name) {
        if (packed.remaining() < sizeOf(name)) {
            int used = packed.position() - start;
            long needed = (long) used + sizeOf(name);
            if (needed > MAX_BYTES) {
                throw new OutOfMemoryError("the names of one slot do not fit into an array");
            }
            packed = ByteBuffer.allocate((int) Math.min(needed + used / 2, MAX_BYTES))
                    .put(packed.array(), start, used);
            start = 0;
        }
        write(packed, name);
    }

    /** Copies of the first names whose keys exist, each once. */
    Collection<Slice> first(int count, Predicate<Slice> exists) {
        Set<Slice> found = new LinkedHashSet<>();
        int foundBytes = 0;
        int next = start;
        while (found.size() < count && next < packed.position()) {
            Slice name = Slice.of(packed.array(), next + Integer.BYTES, packed.getInt(next));
            next += sizeOf(name);
            if (exists.test(name) && found.add(name.copy())) {
                foundBytes += sizeOf(name);
            }
        }
        // The live names move up against the unread ones, so that no later call passes the dead ones again.
        start = next - foundBytes;
        ByteBuffer rewritten = packed.duplicate().position(start);
        found.forEach(name -> write(rewritten, name));
        return found;
    }

    private static void write(ByteBuffer target, Slice name) {
        target.putInt(name.length()).put(name.array(), name.offset(), name.length());
    }

    private static int sizeOf(Slice name) {
        return Integer.BYTES + name.length();
    }
}
