package io.aevum.server.internal.memory;

/**
 * The allocator has reached its limit, and has changed nothing. It is an {@link OutOfMemoryError} so that one handler
 * serves whether the allocator or the JVM ran out first.
 */
public final class AllocationRefusedError extends OutOfMemoryError {
    private static final long serialVersionUID = 1;

    AllocationRefusedError(long bytes) {
        super("no room for " + bytes + " more bytes of data");
    }
}
