package io.aevum.server.internal.structures;

import java.util.function.Consumer;

/**
 * What hashes, sets and sorted sets have in common: distinct members that can be walked, scanned and picked at random.
 * A member is good until the collection next changes, and a visitor must not change it.
 *
 * @param <M> a member, with an {@code equals} that goes by content
 */
public interface Members<M> extends Value {
    int size();

    void forEach(Consumer<? super M> visitor);

    /** As {@link HashTable#scan}. A small collection gives all its members at once, whatever the cursor. */
    long scan(long cursor, long count, Consumer<? super M> visitor);

    /** One member of a collection that is not empty, each with the same chance. */
    M random();

    @Override
    default boolean isExhausted() {
        return size() == 0;
    }
}
