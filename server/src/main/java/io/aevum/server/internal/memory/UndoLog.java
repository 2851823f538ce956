package io.aevum.server.internal.memory;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a change that is to be made whole or not at all. While it is recording, whatever owns blocks adds each
 * step that it has taken. It must then overwrite nothing that it cannot restore, and free with a delay what it
 * replaces, so that {@link Account#revive} can bring that back. Recording makes no garbage.
 */
public final class UndoLog {
    private static final int INITIAL_CAPACITY = 64;
    private static final int RETAINED_CAPACITY = 1024;

    /** An owner of blocks that can take a step back. */
    @FunctionalInterface
    public interface Undoable {
        /** Gets the two numbers that were added with the step. All later steps have been undone. */
        void undo(long subject, long previous);
    }

    private @Nullable Undoable[] owners = new Undoable[INITIAL_CAPACITY];
    private long[] numbers = new long[2 * INITIAL_CAPACITY];
    private int count;
    private boolean recording;
    private boolean undoing;

    UndoLog() {}

    public boolean isRecording() {
        return recording;
    }

    public void begin() {
        recording = true;
    }

    /** Notes a step that has just been taken, if it is recording. The step is noted even if this then fails. */
    public void add(Undoable owner, long subject, long previous) {
        if (recording) {
            owners[count] = owner;
            numbers[2 * count] = subject;
            numbers[2 * count + 1] = previous;
            if (++count == owners.length) {
                numbers = Arrays.copyOf(numbers, 4 * count);
                owners = Arrays.copyOf(owners, 2 * count);
            }
        }
    }

    /** Lets the steps stand. */
    public void forget() {
        recording = false;
        Arrays.fill(owners, 0, count, null);
        count = 0;
        if (owners.length > RETAINED_CAPACITY) {
            owners = new Undoable[INITIAL_CAPACITY];
            numbers = new long[2 * INITIAL_CAPACITY];
        }
    }

    /** Takes the steps back, the last first. A table or tree may need a node for that, and gets it past the limit. */
    public void undoAll() {
        recording = false;
        undoing = true;
        try {
            for (int step = count - 1; step >= 0; step--) {
                Objects.requireNonNull(owners[step]).undo(numbers[2 * step], numbers[2 * step + 1]);
            }
        } finally {
            undoing = false;
            forget();
        }
    }

    boolean isUndoing() {
        return undoing;
    }
}
