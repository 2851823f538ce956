package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What one client is subscribed to. */
public final class Subscriptions {
    private final Map<SubscriptionKind, Set<Slice>> names = new EnumMap<>(SubscriptionKind.class);

    boolean isEmpty() {
        return names.isEmpty();
    }

    public int count(SubscriptionKind kind) {
        return names.getOrDefault(kind, Set.of()).size();
    }

    /** A copy of the names of one kind, so that the caller may unsubscribe while it walks them. */
    public List<Slice> names(SubscriptionKind kind) {
        return List.copyOf(names.getOrDefault(kind, Set.of()));
    }

    public boolean add(SubscriptionKind kind, Slice name) {
        return names.computeIfAbsent(kind, ignored -> new LinkedHashSet<>()).add(name);
    }

    public boolean remove(SubscriptionKind kind, Slice name) {
        Set<Slice> ofKind = names.get(kind);
        boolean removed = ofKind != null && ofKind.remove(name);
        if (count(kind) == 0) {
            names.remove(kind);
        }
        return removed;
    }
}
