package io.aevum.server.internal.structures;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Reclaimer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where one server's values live: the allocator, and the heads of the large values by number. It also decides when
 * memory is really freed. Whatever a command deletes keeps its bytes until {@link #endCommand}, so a view of stored
 * bytes is good for a whole command. What must outlive a command takes a copy or a lease.
 */
public final class ValueStore {
    private static final int INITIAL_CAPACITY = 16;

    /** How many slices of what a command deleted are freed with it. The rest waits for the loop to have time. */
    private static final int SLICES_AFTER_COMMAND = 8;

    private final Config config;
    private final Allocator allocator;
    private final Reclaimer reclaimer = new Reclaimer();
    private final Scratch scratch;
    private final Account garbage;
    private @Nullable Value[] heads = new Value[INITIAL_CAPACITY];
    private int[] freeNumbers = new int[INITIAL_CAPACITY];
    private int freeCount;
    private int numbersUsed;

    public ValueStore(Config config, Allocator allocator) {
        this.config = config;
        this.allocator = allocator;
        this.scratch = new Scratch(allocator);
        this.garbage = new Account(allocator);
        allocator.onShortage(reclaimer::freeSome);
    }

    public Config config() {
        return config;
    }

    public Allocator allocator() {
        return allocator;
    }

    public Reclaimer reclaimer() {
        return reclaimer;
    }

    public Scratch scratch() {
        return scratch;
    }

    /** The parent of the accounts of all that no key holds. */
    public Account garbage() {
        return garbage;
    }

    /** The large value with a {@linkplain Value#number number}. */
    public Value get(int number) {
        return Objects.requireNonNull(heads[number]);
    }

    /** Every number of a large value is below this. */
    public int numberLimit() {
        return numbersUsed;
    }

    /** The large value with a number, if there is one and a key holds it. */
    public @Nullable Value heldValue(int number) {
        Value value = number < numbersUsed ? heads[number] : null;
        return value != null && value.holders > 0 ? value : null;
    }

    /** Notes that one more record holds a value, whose bytes now count towards that record's owner. */
    public void hold(Value value, Account owner) {
        value.holders++;
        value.account().moveTo(owner);
    }

    /** Counts a held value towards its old owner again, after a move to another has failed. */
    public void returnTo(Value value, Account owner) {
        value.account().moveTo(owner);
    }

    /** Undoes {@link #hold}. A value that nothing holds stops counting at once, and is freed after the command. */
    public void release(Value value) {
        if (--value.holders == 0) {
            value.account().moveTo(garbage);
            reclaimer.suspect(value);
        }
    }

    /** Like {@link #release}, for a value that the running command cannot have a view of. */
    public void releaseNow(Value value) {
        if (--value.holders == 0) {
            value.account().moveTo(garbage);
            if (!value.pinned) {
                reclaimer.add(value);
            }
        }
    }

    /** Keeps a large value from being freed, whether or not a key holds it. That changes no account. */
    public void pin(Value value) {
        value.pinned = true;
    }

    /** Undoes {@link #pin}. A value that no key holds is freed after the command. */
    public void unpin(Value value) {
        value.pinned = false;
        if (value.holders == 0) {
            reclaimer.suspect(value);
        }
    }

    /** Ends the life of every view, of the scratch room, and of each value that no key holds. */
    public void endCommand() {
        for (int slices = Math.min(reclaimer.confirmSuspects(), SLICES_AFTER_COMMAND); slices > 0; slices--) {
            reclaimer.freeSome();
        }
        allocator.releaseDeferred();
        scratch.reset();
    }

    /** Lets go of every value and page at once. Nothing may use the store afterwards. */
    public void close() {
        heads = new Value[0];
        reclaimer.clear();
        allocator.close();
    }

    int register(Value value, Account account) {
        if (freeCount == 0 && numbersUsed == heads.length) {
            freeNumbers = new int[2 * heads.length];
            heads = Arrays.copyOf(heads, 2 * heads.length);
        }
        int number = freeCount > 0 ? freeNumbers[--freeCount] : numbersUsed++;
        heads[number] = value;
        account.moveTo(garbage);
        reclaimer.suspect(value);
        return number;
    }

    void unregister(int number) {
        heads[number] = null;
        freeNumbers[freeCount++] = number;
    }

    /** Gives back the room for heads once the last large value has gone. */
    public void trim() {
        if (freeCount == numbersUsed && heads.length > INITIAL_CAPACITY) {
            heads = new Value[INITIAL_CAPACITY];
            freeNumbers = new int[INITIAL_CAPACITY];
            freeCount = 0;
            numbersUsed = 0;
        }
    }
}
