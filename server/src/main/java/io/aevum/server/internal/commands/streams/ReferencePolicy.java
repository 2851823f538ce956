package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import org.jspecify.annotations.Nullable;

/** What deleting an entry does about the consumer groups that have it pending, or have yet to read it. */
enum ReferencePolicy {
    /** The entry goes, and stays pending where it was. */
    KEEPREF,
    /** The entry goes, and is pending nowhere any more. */
    DELREF,
    /** The entry goes only if every group has read and acknowledged it. */
    ACKED;

    static final String SYNTAX = "[KEEPREF | DELREF | ACKED]";

    private static final ReferencePolicy[] ALL = values();

    /** Steps over the word at the cursor if it names a policy, and returns that. */
    static @Nullable ReferencePolicy accept(Request request) {
        for (ReferencePolicy policy : ALL) {
            if (request.accept(policy.name())) {
                return policy;
            }
        }
        return null;
    }

    /** Acknowledges an entry in every group, and returns whether any had it pending. The caller commits. */
    static boolean removeReferences(Client client, Slice key, StreamValue stream, StreamId id) {
        boolean found = false;
        for (ConsumerGroup group : stream.groups()) {
            if (group.acknowledge(id)) {
                client.replayAs("XACK", key, group.name(), id);
                found = true;
            }
        }
        return found;
    }
}
