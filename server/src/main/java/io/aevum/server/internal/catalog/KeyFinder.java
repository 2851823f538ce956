package io.aevum.server.internal.catalog;

import io.aevum.server.internal.protocol.Request;
import java.util.Set;

/** Finds the keys among a request's words, without running it. */
@FunctionalInterface
public interface KeyFinder {
    /** Visits each key, and returns false if the request is too malformed to tell where they are. */
    boolean findKeys(Request request, Visitor visitor);

    /** Hears of one key, by its index in the request. */
    @FunctionalInterface
    interface Visitor {
        void visit(int index, Set<KeyFlag> flags);
    }
}
