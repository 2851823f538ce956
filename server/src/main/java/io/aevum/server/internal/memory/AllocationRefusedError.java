package io.aevum.server.internal.memory;

/**
 * The allocator has reached its limit or the end of the heap, and has changed nothing. It is an {@link OutOfMemoryError} so that one handler also serves for objects that the JVM has no room for.
 */
public final class AllocationRefusedError extends OutOfMemoryError {
    private static final long serialVersionUID = 1;

    public AllocationRefusedError(long bytes) {
        super("no room for " + bytes + " more bytes of data");
    }
}
