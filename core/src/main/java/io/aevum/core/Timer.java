package io.aevum.core;

import org.jspecify.annotations.Nullable;

/**
 * One slot of the timer table, reused by one time event after another. An id is the slot's index in its low half and
 * the count of the slot's uses in its high half, so finding a timer needs no map and an old id never names a new one.
 */
final class Timer {
    enum State {
        /** No time event has the slot. */
        FREE,
        /** In the heap. */
        WAITING,
        /** In the queue of the current pass. */
        DUE,
        /** In its handler. */
        RUNNING,
        /** Deleted while due or running; the pass frees the slot when it is done with it. */
        DELETED
    }

    long id;
    long deadline;
    long creationOrder;
    int heapIndex;
    State state = State.FREE;

    @Nullable
    TimeHandler handler;

    @Nullable
    Runnable finalizer;

    Timer(int slot) {
        this.id = slot;
    }

    static int slotOf(long id) {
        return (int) id;
    }

    void renewId() {
        id = (id + (1L << Integer.SIZE)) & Long.MAX_VALUE;
    }

    boolean precedes(Timer other) {
        return deadline != other.deadline ? deadline < other.deadline : creationOrder < other.creationOrder;
    }
}
