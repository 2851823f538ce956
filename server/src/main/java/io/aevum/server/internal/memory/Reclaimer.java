package io.aevum.server.internal.memory;

import org.jspecify.annotations.Nullable;

/** Frees large things in slices, so that deleting one takes constant time. It never allocates. */
public final class Reclaimer {
    private @Nullable Reclaimable suspects;
    private @Nullable Reclaimable garbage;
    private long pending;
    private long finished;

    /** Notes something that may be garbage by the time of the next {@link #confirmSuspects}. Until then it is whole. */
    public void suspect(Reclaimable candidate) {
        if (!candidate.listed) {
            candidate.listed = true;
            candidate.next = suspects;
            suspects = candidate;
        }
    }

    /** Takes garbage that nobody has a view of. */
    public void add(Reclaimable dead) {
        if (!dead.listed) {
            dead.listed = true;
            dead.next = garbage;
            garbage = dead;
            pending++;
        }
    }

    /** Takes those of the suspects that are garbage, and returns how many they were. */
    public int confirmSuspects() {
        int confirmed = 0;
        for (Reclaimable suspect = suspects; suspect != null; suspect = suspects) {
            suspects = suspect.next;
            unlist(suspect);
            if (suspect.isGarbage()) {
                add(suspect);
                confirmed++;
            }
        }
        return confirmed;
    }

    /** Frees a slice of the garbage that came last. Returns false if there was none. */
    public boolean freeSome() {
        Reclaimable dead = garbage;
        if (dead == null) {
            return false;
        }
        garbage = dead.next;
        unlist(dead);
        pending--;
        if (dead.freeSome()) {
            finished++;
        } else {
            add(dead);
        }
        return true;
    }

    /** The number of things that are waiting to be freed. */
    public long pending() {
        return pending;
    }

    /** The number of things that it has freed. */
    public long finished() {
        return finished;
    }

    /** Forgets everything, for an allocator that is being closed. */
    public void clear() {
        suspects = null;
        garbage = null;
        pending = 0;
    }

    private static void unlist(Reclaimable item) {
        item.next = null;
        item.listed = false;
    }
}
