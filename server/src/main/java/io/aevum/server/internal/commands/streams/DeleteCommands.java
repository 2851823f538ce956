package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Deleting entries by id. XDELEX and XACKDEL are propagated as XACK and XDEL, which every replica understands. */
final class DeleteCommands {
    // The replies for one id.
    private static final int NOT_FOUND = -1;
    private static final int DELETED = 1;
    private static final int STILL_REFERENCED = 2;

    private DeleteCommands() {}

    private record Options(ReferencePolicy policy, List<Slice> ids) {
        static Options parse(Request request) {
            ReferencePolicy policy = null;
            List<Slice> ids = null;
            while (request.hasNext()) {
                if (request.accept("IDS", 1)) {
                    ids = StreamIds.nextCounted(
                            request,
                            Long.MAX_VALUE,
                            "ERR Number of IDs must be a positive integer",
                            "ERR The `numids` parameter must match the number of arguments");
                } else {
                    policy = policy == null ? ReferencePolicy.accept(request) : null;
                    if (policy == null) {
                        throw CommandException.syntax();
                    }
                }
            }
            if (ids == null) {
                throw new CommandException("ERR IDS option is required");
            }
            return new Options(policy == null ? ReferencePolicy.KEEPREF : policy, ids);
        }
    }

    static void register(CommandRegistry.Family family) {
        String options = ReferencePolicy.SYNTAX + " <IDS numids:int id ...>";
        family.add("xdel", -3, DeleteCommands::xdel)
                .flags(WRITE, FAST)
                .key(RW, DELETE)
                .doc("5.0.0", "key id ...", "Deletes entries.");
        family.add("xdelex", -5, (client, request) -> delete(client, request, request.next(), null))
                .flags(WRITE, FAST)
                .key(RW, DELETE)
                .doc("8.2.0", "key " + options, "Deletes entries, with regard to the groups that refer to them.");
        family.add("xackdel", -6, (client, request) -> delete(client, request, request.next(), request.next()))
                .flags(WRITE, FAST)
                .key(RW, UPDATE, DELETE)
                .doc("8.2.0", "key group " + options, "Acknowledges entries and deletes them.");
    }

    private static void xdel(Client client, Request request) {
        Slice key = request.next();
        StreamValue stream = client.db().lookUpForWrite(key, StreamValue.CODEC);
        int deleted = 0;
        if (stream != null) {
            for (StreamId id : StreamIds.rest(request)) {
                deleted += stream.delete(id) ? 1 : 0;
            }
            if (deleted > 0) {
                client.db().commit(key, stream, Event.XDEL);
            }
        }
        client.reply().integer(deleted);
    }

    /** @param groupName for XACKDEL, which deals only with the entries that this group has pending */
    private static void delete(Client client, Request request, Slice key, @Nullable Slice groupName) {
        StreamValue stream = client.db().lookUpForWrite(key, StreamValue.CODEC);
        Options options = Options.parse(request);
        ConsumerGroup group = stream == null || groupName == null ? null : stream.group(groupName);
        int[] outcomes = new int[options.ids.size()];
        Arrays.fill(outcomes, NOT_FOUND);
        if (stream != null && (groupName == null || group != null)) {
            List<StreamId> ids = options.ids.stream().map(StreamIds::exact).toList();
            long lengthBefore = stream.length();
            long pendingBefore = pendingIn(stream);
            for (int i = 0; i < outcomes.length; i++) {
                outcomes[i] = deleteOne(client, key, stream, group, options.policy, ids.get(i));
            }
            if (stream.length() < lengthBefore) {
                client.db().commit(key, stream, Event.XDEL);
            } else if (pendingIn(stream) < pendingBefore) {
                client.db().commit(key, stream, Event.UNHEARD);
            }
        }
        client.reply().array(outcomes.length);
        for (int outcome : outcomes) {
            client.reply().integer(outcome);
        }
    }

    private static int deleteOne(
            Client client,
            Slice key,
            StreamValue stream,
            @Nullable ConsumerGroup group,
            ReferencePolicy policy,
            StreamId id) {
        if (group != null) {
            if (!group.acknowledge(id)) {
                return NOT_FOUND;
            }
            client.replayAs("XACK", key, group.name(), id);
        }
        if (policy == ReferencePolicy.ACKED && stream.isReferenced(id)) {
            return STILL_REFERENCED;
        }
        if (policy == ReferencePolicy.DELREF) {
            ReferencePolicy.removeReferences(client, key, stream, id);
        }
        boolean deleted = stream.delete(id);
        if (deleted) {
            client.replayAs("XDEL", key, id);
        }
        return deleted || group != null ? DELETED : NOT_FOUND;
    }

    private static long pendingIn(StreamValue stream) {
        return stream.groups().stream()
                .mapToLong(group -> group.pending().size())
                .sum();
    }
}
