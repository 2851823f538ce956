package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.coordination.PubSub.Space;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What one client is subscribed to. */
public final class Subscriptions {
    private final Map<Space, Set<Slice>> names = new EnumMap<>(Space.class);

    boolean isEmpty() {
        return names.isEmpty();
    }

    public int count(Space space) {
        return names.getOrDefault(space, Set.of()).size();
    }

    /** A copy. */
    public List<Slice> names(Space space) {
        return List.copyOf(names.getOrDefault(space, Set.of()));
    }

    public boolean add(Space space, Slice name) {
        return names.computeIfAbsent(space, ignored -> new LinkedHashSet<>()).add(name);
    }

    public boolean remove(Space space, Slice name) {
        Set<Slice> inSpace = names.get(space);
        boolean removed = inSpace != null && inSpace.remove(name);
        if (count(space) == 0) {
            names.remove(space);
        }
        return removed;
    }
}
