package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.memory.UndoLog;

/**
 * Makes several changes happen together or not at all, for a command that could run out of memory between two of them.
 *
 * <pre>{@code
 * try (AtomicChange change = db.beginAtomicChange()) {
 *     ...
 *     change.complete();
 * }
 * }</pre>
 *
 * Closing it before it is complete undoes the changes, and nobody hears of them. It can undo adding to or updating a
 * hash, set or sorted set, pushing to a list, and storing, committing or deleting a key. Whatever else a command does,
 * such as removing elements, replying and {@code replayAs}, must come afterwards. They do not nest.
 */
public final class AtomicChange implements AutoCloseable {
    private final UndoLog undoLog;
    private final Changes changes;

    AtomicChange(UndoLog undoLog, Changes changes) {
        this.undoLog = undoLog;
        this.changes = changes;
    }

    /** Lets the changes stand, and announces them. */
    public void complete() {
        if (undoLog.isRecording()) {
            undoLog.forget();
            changes.stopHolding();
            changes.announceHeld();
        }
    }

    /** Like {@link #complete}, with a last step that cannot fail and is announced before the others. */
    public void completeAfter(Runnable removal) {
        undoLog.forget();
        changes.stopHolding();
        removal.run();
        changes.announceHeld();
    }

    @Override
    public void close() {
        if (undoLog.isRecording()) {
            changes.stopHolding();
            undoLog.undoAll();
            changes.retractHeld();
        }
    }

    void begin() {
        undoLog.begin();
        changes.beginHolding();
    }
}
