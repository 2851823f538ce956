package io.aevum.server.internal.coordination;

import io.aevum.server.internal.bytes.Slice;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * Maps a name, such as a watched key, a channel or a pattern, to those who are interested in it, in the order in which
 * they were added.
 */
final class InterestIndex<T> {
    private final Map<Slice, Set<T>> byName = new HashMap<>();

    boolean isEmpty() {
        return byName.isEmpty();
    }

    /** A live view of the names that somebody is interested in. */
    Set<Slice> names() {
        return byName.keySet();
    }

    /** A live view of those who are interested in a name, or an empty set if there are none. */
    Set<T> of(Slice name) {
        return byName.getOrDefault(name, Set.of());
    }

    /** Keeps the name, which must have bytes of its own. */
    void add(Slice name, T party) {
        byName.computeIfAbsent(name, ignored -> new LinkedHashSet<>(2)).add(party);
    }

    void remove(Slice name, T party) {
        Set<T> parties = byName.get(name);
        if (parties != null && parties.remove(party) && parties.isEmpty()) {
            byName.remove(name);
        }
    }
}
