package io.aevum.server.internal.persistence;

/** How much of the heap a snapshot's bytes may take on their way out. Each bound is a share of the heap. */
public final class SnapshotLimits {
    private static final long HEAP = Runtime.getRuntime().maxMemory();

    /** The walk over the keys pauses while this much waits for the background thread. */
    static final long PAUSE_WALK = Math.min(HEAP / 64, 8 << 20);

    /** Writes make a snapshot take values early, so they are postponed while this much waits. */
    static final long POSTPONE_WRITES = HEAP / 32;

    /** A single command or script cannot be postponed, so at this point the loop itself waits. */
    static final long BLOCK_LOOP = HEAP / 16;

    /** Beyond this, what has been set aside goes to a temporary file. */
    static final long SET_ASIDE = PAUSE_WALK;

    /** The walk pauses while this much waits for a replica. */
    public static final long UNSENT = Math.min(HEAP / 128, 2 << 20);

    /** Beyond this, what waits for a replica goes to a temporary file. The walk alone does not get so far. */
    public static final long UNSENT_ON_HEAP = HEAP / 16;

    private SnapshotLimits() {}
}
