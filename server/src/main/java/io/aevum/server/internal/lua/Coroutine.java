package io.aevum.server.internal.lua;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A line of execution: registers and frames, all on the heap, so that it can be set aside without a thread. */
public final class Coroutine extends LuaObject {
    /** Under the names that {@code coroutine.status} gives. */
    public enum Status {
        SUSPENDED,
        RUNNING,
        /** It has resumed another. */
        NORMAL,
        DEAD
    }

    private static final int INITIAL_SLOTS = 28;
    private static final int BYTES_PER_SLOT = 20;
    private static final int BYTES_PER_FRAME = 40;

    private final HeapBudget budget;

    @Nullable
    Object[] stack = new Object[INITIAL_SLOTS];
    /** The first slot that is free for a call from Java, or the end of a list of values whose length was open. */
    int top;

    @Nullable
    Frame frame;

    @Nullable
    Coroutine resumer;

    Status status = Status.SUSPENDED;
    /** How many calls from Java into this coroutine are in progress. It cannot yield while there is one. */
    int javaCalls;

    /** The open upvalue in the highest slot. */
    private @Nullable Upvalue highestOpen;

    Coroutine(HeapBudget budget) {
        this.budget = budget;
        budget.charge(footprint());
    }

    public Status status() {
        return status;
    }

    @Override
    public long footprint() {
        return (long) BYTES_PER_SLOT * stack.length + (frame == null ? 0 : (long) BYTES_PER_FRAME * frame.depth);
    }

    @Override
    public void forEachReference(Consumer<@Nullable Object> visitor) {
        visitor.accept(resumer);
        // What lies above the running function is left over from calls that have ended.
        Arrays.fill(stack, Math.min(freeSlot(), stack.length), stack.length, null);
        Arrays.asList(stack).forEach(visitor);
        for (Frame call = frame; call != null; call = call.caller) {
            Arrays.asList(call.extraArguments).forEach(visitor);
        }
    }

    /** A slot from which on nothing is in use. */
    int freeSlot() {
        return frame != null && frame.function instanceof Closure closure
                ? Math.max(top, frame.base + closure.prototype.registers)
                : top;
    }

    void ensure(int slots) {
        if (slots > stack.length) {
            int capacity = Math.max(slots, stack.length * 2);
            budget.charge((long) BYTES_PER_SLOT * capacity);
            stack = Arrays.copyOf(stack, capacity);
        }
    }

    /** Puts values in the slots from one on: {@code wanted} of them, or with {@link Op#ALL} as many as there are. */
    void place(int slot, int wanted, @Nullable Object[] values, int offset, int count) {
        int placed = wanted == Op.ALL ? count : wanted;
        ensure(slot + placed);
        for (int i = 0; i < placed; i++) {
            stack[slot + i] = i < count ? values[offset + i] : null;
        }
        top = slot + placed;
    }

    Upvalue share(int slot) {
        Upvalue above = null;
        Upvalue current = highestOpen;
        for (; current != null && current.slot > slot; current = current.below) {
            above = current;
        }
        if (current != null && current.slot == slot) {
            return current;
        }
        Upvalue created = new Upvalue(this, slot);
        created.below = current;
        if (above == null) {
            highestOpen = created;
        } else {
            above.below = created;
        }
        return created;
    }

    void closeUpvalues(int fromSlot) {
        for (Upvalue open = highestOpen; open != null && open.slot >= fromSlot; open = highestOpen) {
            highestOpen = open.below;
            open.close();
        }
    }

    /** Lets go of all that the last call left behind. */
    void clear() {
        if (stack.length > INITIAL_SLOTS) {
            stack = new Object[INITIAL_SLOTS];
        } else {
            Arrays.fill(stack, null);
        }
    }
}
