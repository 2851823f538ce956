package io.aevum.server.internal.structures;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What hashes, sets and sorted sets have in common: distinct members that can be walked, scanned and picked at random.
 * A member is good until the collection next changes, and a visitor must not change it.
 *
 * @param <M> a member, with an {@code equals} that goes by content
 */
public abstract class Members<M> extends Value {
    /**
     * A collection with an element that is too long for Redis's packed form takes the name of Redis's large form, but
     * stays packed up to this many bytes. That spares many small keys a head object and a table each.
     */
    protected static final int MAX_PACKED_BYTES_WITH_LONG_ELEMENTS = 4096;

    protected Members(ValueStore store) {
        super(store);
    }

    public abstract int size();

    public abstract void forEach(Consumer<? super M> visitor);

    /** As {@link HashTable#scan}. A small collection gives all its members at once, whatever the cursor. */
    public abstract long scan(long cursor, long count, Consumer<? super M> visitor);

    /** Starts a walk over a collection that is not packed. */
    public abstract Walk beginWalk(Consumer<? super M> receiver);

    /** The table that finds a member by its name, or null while the collection is packed. It is for prefetching. */
    public abstract @Nullable HashTable tableOfMembers();

    /** One member of a collection that is not empty, each with the same chance. */
    public abstract M random();

    @Override
    public final boolean isExhausted() {
        return size() == 0;
    }
}
