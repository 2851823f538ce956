package io.aevum.server.internal.memory;

import org.jspecify.annotations.Nullable;

/**
 * One owner's share of an {@link Allocator}. Blocks are taken and freed through it, so it always knows how many bytes
 * its owner holds. An account may have a parent, whose count includes its own: that is how a value counts towards its
 * database, and how a deleted one stops counting in O(1), long before its blocks have been freed.
 */
public final class Account {
    private final Allocator allocator;
    private @Nullable Account parent;
    private long bytes;

    public Account(Allocator allocator) {
        this.allocator = allocator;
    }

    public Allocator allocator() {
        return allocator;
    }

    public long bytes() {
        return bytes;
    }

    /** From now on its bytes count towards another parent, or towards none. */
    public void moveTo(@Nullable Account newParent) {
        if (parent != null) {
            parent.charge(-bytes);
        }
        parent = newParent;
        if (parent != null) {
            parent.charge(bytes);
        }
    }

    /** Counts heap that the owner takes outside the allocator, such as its own object. A negative amount undoes that. */
    public void charge(long amount) {
        for (Account account = this; account != null; account = account.parent) {
            account.bytes += amount;
        }
    }

    /** Returns the handle of a block of at least this length, with anything in it. */
    public long allocate(long length) {
        long handle = allocator.allocate(checked(length));
        charge(allocator.footprintOf(handle));
        return handle;
    }

    /** Frees a block, which keeps its bytes until {@link Allocator#releaseDeferred}, so that views of it stay good. */
    public void free(long handle) {
        charge(-allocator.free(handle, true));
    }

    /** Takes back a block that was {@linkplain #free freed} during this command. */
    public void revive(long handle) {
        charge(allocator.revive(handle));
    }

    /** Frees a block that nobody has a view of. It may be handed out again at once. */
    public void freeNow(long handle) {
        charge(-allocator.free(handle, false));
    }

    /** Returns a whole array of this length or a little more, with anything in it. */
    public byte[] takeArray(long length) {
        byte[] array = allocator.takeArray(checked(length));
        charge(Footprint.ofArray(array.length));
        return array;
    }

    /** Takes over an array that nothing else will use, as if it had come from {@link #takeArray}. */
    public void adoptArray(byte[] array) {
        allocator.adoptArray(array);
        charge(Footprint.ofArray(array.length));
    }

    /** Frees an array as {@link #free} frees a block. */
    public void freeArray(byte[] array) {
        allocator.freeArray(array, true);
        charge(-Footprint.ofArray(array.length));
    }

    /** Frees an array as {@link #freeNow} frees a block. */
    public void freeArrayNow(byte[] array) {
        allocator.freeArray(array, false);
        charge(-Footprint.ofArray(array.length));
    }

    /** Gives up an array that someone else is still reading. It is never reused, and the collector frees it. */
    public void disownArray(byte[] array) {
        allocator.disownArray(array);
        charge(-Footprint.ofArray(array.length));
    }

    private static int checked(long length) {
        if (length > Footprint.MAX_ARRAY_LENGTH) {
            throw new AllocationRefusedError(length);
        }
        return (int) length;
    }
}
