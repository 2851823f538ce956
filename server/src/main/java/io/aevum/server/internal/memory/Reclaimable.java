package io.aevum.server.internal.memory;

import org.jspecify.annotations.Nullable;

/** An owner of blocks that a {@link Reclaimer} can free a slice at a time. */
public abstract class Reclaimable {
    /** The reclaimer's lists run through these fields, so that giving something up never needs memory. */
    @Nullable
    Reclaimable next;

    boolean listed;

    protected Reclaimable() {}

    /** Whether nobody has a use for it any more. */
    protected abstract boolean isGarbage();

    /** Frees some of its blocks, in about a tenth of a millisecond at most. Returns whether none is left. */
    protected abstract boolean freeSome();
}
