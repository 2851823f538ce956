package io.aevum.server.internal.cluster;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.MembershipListener;
import io.aevum.server.internal.keyspace.ServerClock;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Tells how many keys a slot has, and which. The counts are always kept. The names would cost memory for every key, and
 * only tools ask for them. So they are gathered by one walk over the keys when first asked for, kept current while the
 * questions go on, and dropped afterwards. Keys whose time has passed count until they are deleted, as in DBSIZE.
 */
public final class SlotIndex implements MembershipListener {
    private static final long KEEP_NAMES_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** The names of deleted keys stay listed, until they outnumber the live keys by this many. */
    private static final int SPARE_NAMES = 1024;

    private final Database database;
    private final ServerClock clock;
    private final int[] counts = new int[HashSlots.COUNT];

    private KeyNames @Nullable [] names;
    private long namesAdded;
    private long lastAskedNanos;

    public SlotIndex(Database database, ServerClock clock) {
        this.database = database;
        this.clock = clock;
    }

    public int count(int slot) {
        return counts[slot];
    }

    /** Up to {@code limit} of the slot's keys. */
    public Collection<Slice> keys(int slot, long limit) {
        int wanted = (int) Math.min(limit, counts[slot]);
        if (wanted == 0) {
            return List.of();
        }
        if (names == null) {
            names = gatherNames();
        }
        lastAskedNanos = clock.nanos();
        return names[slot].first(wanted, database::contains);
    }

    /** For serverCron. */
    public void dropUnusedNames() {
        if (clock.nanos() - lastAskedNanos > KEEP_NAMES_NANOS) {
            names = null;
        }
    }

    @Override
    public void onAdded(Slice key) {
        int slot = HashSlots.of(key);
        counts[slot]++;
        if (names != null) {
            addName(names[slot], key);
        }
    }

    @Override
    public void onRemoved(Slice key) {
        counts[HashSlots.of(key)]--;
    }

    @Override
    public void onEmptied() {
        Arrays.fill(counts, 0);
        names = null;
    }

    private KeyNames[] gatherNames() {
        KeyNames[] gathered = new KeyNames[HashSlots.COUNT];
        Arrays.setAll(gathered, slot -> new KeyNames());
        database.forEachKey(key -> gathered[HashSlots.of(key)].add(key));
        namesAdded = database.size();
        return gathered;
    }

    /** This runs in the middle of a write, which must not fail for the sake of names that can be gathered again. */
    private void addName(KeyNames ofSlot, Slice key) {
        try {
            ofSlot.add(key);
        } catch (OutOfMemoryError e) {
            names = null;
        }
        if (++namesAdded > 2L * database.size() + SPARE_NAMES) {
            names = null;
        }
    }
}
