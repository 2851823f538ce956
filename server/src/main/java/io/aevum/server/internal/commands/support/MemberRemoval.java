package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Value;
import java.util.function.Predicate;

/** What SREM and ZREM do alike. */
public final class MemberRemoval {
    private MemberRemoval() {}

    /** Removes the request's remaining words from the collection of its first, and replies how many were there. */
    public static void ofRemaining(Client client, Request request, Value value, Predicate<Slice> remover, Event event) {
        int removed = 0;
        while (request.hasNext()) {
            removed += remover.test(request.next()) ? 1 : 0;
        }
        if (removed > 0) {
            client.db().commit(request.get(1), value, event);
        }
        client.reply().integer(removed);
    }
}
