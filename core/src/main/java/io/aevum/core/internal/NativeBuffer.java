package io.aevum.core.internal;

import io.aevum.internal.io.netty.util.internal.CleanableDirectBuffer;
import io.aevum.internal.io.netty.util.internal.PlatformDependent;
import java.nio.ByteBuffer;

/** A direct buffer whose memory is freed by {@link #close}, rather than whenever the collector gets to it. */
public final class NativeBuffer implements AutoCloseable {
    private final CleanableDirectBuffer memory;
    private final ByteBuffer buffer;

    /** Allocates {@code capacity} bytes, whose contents are undefined. */
    public NativeBuffer(int capacity) {
        memory = PlatformDependent.allocateDirect(capacity);
        buffer = memory.buffer();
    }

    /** The memory, which must not be touched after {@link #close}. */
    public ByteBuffer buffer() {
        return buffer;
    }

    /** Frees the memory. Call it once. */
    @Override
    public void close() {
        memory.clean();
    }
}
