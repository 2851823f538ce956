package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Reclaimable;
import org.jspecify.annotations.Nullable;

/**
 * A key's value as an object.
 *
 * <p>A small value is stored only as the bytes that {@link #packed} gives, in one block with its key. Each command that
 * uses it opens a short-lived object over those bytes.
 *
 * <p>A large value keeps its contents in blocks of its own, and this object is its head. Taking its first block enters
 * it in the {@link ValueStore}, which frees it after the command unless a key has come to hold it.
 *
 * <p>Each single change either fails for want of memory and changes nothing, or succeeds. Removing never fails.
 */
public abstract class Value extends Reclaimable {
    /** The cursor that starts a {@link #compact}, and that comes back when it is complete. */
    public static final long COMPACTION_START = 0;

    /** About what a head takes on the heap with its account and its table or list of nodes. */
    private static final int HEAD_BYTES = 160;

    private final ValueStore store;
    private @Nullable Account account;
    private int number;

    /** The number of records that hold it. While a key is renamed, there are two. */
    int holders;
    /** Whether a snapshot or a loader is using it from one turn of the loop to the next. */
    boolean pinned;

    protected Value(ValueStore store) {
        this.store = store;
    }

    public abstract Type type();

    /** What OBJECT ENCODING calls its present form. */
    public abstract String encoding();

    /** The bytes to store in place of the object, or null if it has outgrown that. */
    public @Nullable Slice packed() {
        return null;
    }

    /** Whether its key should go, because the last element has. */
    public boolean isExhausted() {
        return false;
    }

    /** The newest thing that it holds now, of those that older file formats have no place for. It takes O(1). */
    public StoredFeature feature() {
        return StoredFeature.NONE;
    }

    /** An equal value that shares nothing mutable with this one. */
    public abstract Value duplicate();

    /** Offers a slice of its blocks to the allocator to be moved, and returns the cursor to go on from. */
    public abstract long compact(long cursor);

    /** The heap that its head and its own blocks take, known in O(1). A value that has always been packed has none. */
    public final long footprint() {
        return account == null ? 0 : account.bytes();
    }

    /** Its number in the store, by which a record refers to it. */
    public final int number() {
        account();
        return number;
    }

    /** Where its blocks come from. */
    protected final Account account() {
        if (account == null) {
            Account opened = new Account(store.allocator());
            opened.charge(HEAD_BYTES);
            number = store.register(this, opened);
            account = opened;
        }
        return account;
    }

    protected final ValueStore store() {
        return store;
    }

    protected final Config config() {
        return store.config();
    }

    /** Frees a slice of its blocks at once, and returns whether none is left. The value is of no use afterwards. */
    protected abstract boolean freeSomeBlocks();

    @Override
    protected final boolean isGarbage() {
        return holders == 0 && !pinned;
    }

    @Override
    protected final boolean freeSome() {
        boolean done = freeSomeBlocks();
        if (done) {
            account().moveTo(null);
            store.unregister(number);
        }
        return done;
    }
}
