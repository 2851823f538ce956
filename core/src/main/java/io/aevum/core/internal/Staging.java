package io.aevum.core.internal;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A thread's direct buffer, through which heap buffers reach a system call. It is made when first needed. */
public final class Staging {
    private static final int SIZE = 64 * 1024;
    private static final ThreadLocal<Staging> CURRENT = ThreadLocal.withInitial(Staging::new);

    private boolean willBeFreed;
    private @Nullable NativeBuffer memory;
    private @Nullable ByteBuffer buffer;

    private Staging() {}

    /** Runs the whole body of a thread, and then frees its buffer. That of any other thread waits for the collector. */
    public static void freeAfter(Runnable body) {
        Staging staging = new Staging();
        staging.willBeFreed = true;
        CURRENT.set(staging);
        try {
            body.run();
        } finally {
            CURRENT.remove();
            if (staging.memory != null) {
                staging.memory.close();
            }
        }
    }

    /** This thread's buffer, cleared. */
    static ByteBuffer buffer() {
        Staging staging = CURRENT.get();
        if (staging.buffer == null) {
            staging.buffer = staging.allocate();
        }
        return staging.buffer.clear();
    }

    private ByteBuffer allocate() {
        if (!willBeFreed) {
            return ByteBuffer.allocateDirect(SIZE);
        }
        memory = new NativeBuffer(SIZE);
        return memory.buffer();
    }
}
