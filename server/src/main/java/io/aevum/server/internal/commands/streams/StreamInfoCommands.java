package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RO;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.Producers;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** XINFO: describing a stream, its groups and their consumers. */
final class StreamInfoCommands {
    private static final long DEFAULT_COUNT = 10;

    private StreamInfoCommands() {}

    static void register(CommandRegistry registry) {
        CommandRegistry.Family family =
                Subcommands.declare(registry, "stream", "xinfo", "5.0.0", "Describes streams.", AclCategory.STREAM);
        family.add("xinfo|stream", -3, StreamInfoCommands::stream)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("5.0.0", "key [FULL [COUNT count:int]]", "Describes a stream.");
        family.add("xinfo|groups", 3, StreamInfoCommands::groups)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("5.0.0", "key", "Describes a stream's groups.");
        family.add("xinfo|consumers", 4, StreamInfoCommands::consumers)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc("5.0.0", "key group", "Describes a group's consumers.");
    }

    private static StreamValue read(Client client, Request request) {
        StreamValue stream = client.db().lookUpForRead(request.next(), StreamValue.CODEC);
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        return stream;
    }

    private static void stream(Client client, Request request) {
        StreamValue stream = read(client, request);
        boolean full = request.accept("FULL");
        long count = full && request.remaining() == 2 && request.accept("COUNT") ? request.nextLong() : DEFAULT_COUNT;
        if (request.hasNext()) {
            throw Subcommands.misuse(request);
        }
        removeExpiredReceipts(client, request.get(2), stream);
        Reply reply = client.reply();
        reply.map(full ? 15 : 16);
        reply.field("length").integer(stream.length());
        // Our tree has one node for each of its keys.
        reply.field("radix-tree-keys").integer(stream.nodeCount());
        reply.field("radix-tree-nodes").integer(stream.nodeCount());
        StreamIds.write(reply.field("last-generated-id"), stream.lastId());
        StreamIds.write(reply.field("max-deleted-entry-id"), stream.maxDeletedId());
        reply.field("entries-added").integer(stream.entriesAdded());
        StreamIds.write(reply.field("recorded-first-entry-id"), stream.firstId());
        writeProducers(reply, stream);
        if (full) {
            long limit = count < 0 ? DEFAULT_COUNT : count == 0 ? Long.MAX_VALUE : count;
            StreamIds.write(reply.field("entries"), stream.range(StreamId.MIN, StreamId.MAX, limit, false));
            reply.field("groups").array(stream.groups().size());
            stream.groups().forEach(group -> writeInFull(reply, group, limit));
        } else {
            reply.field("groups").integer(stream.groups().size());
            writeOrNil(reply.field("first-entry"), stream.edge(false));
            writeOrNil(reply.field("last-entry"), stream.edge(true));
        }
    }

    /** They must not be counted. A running snapshot has to be told first, as for any change. */
    private static void removeExpiredReceipts(Client client, Slice key, StreamValue stream) {
        Producers producers = stream.producers();
        if (producers != null && producers.hasExpiredReceipts(client.db().now())) {
            client.db().lookUpForWrite(key, StreamValue.CODEC);
            producers.removeExpired(client.db().now(), Long.MAX_VALUE);
        }
    }

    private static void writeProducers(Reply reply, StreamValue stream) {
        Producers producers = stream.producers();
        reply.field("idmp-duration").integer(stream.producerLimits().seconds());
        reply.field("idmp-maxsize").integer(stream.producerLimits().perProducer());
        reply.field("pids-tracked").integer(producers == null ? 0 : producers.producerCount());
        reply.field("iids-tracked").integer(producers == null ? 0 : producers.receiptCount());
        reply.field("iids-added").integer(producers == null ? 0 : producers.added());
        reply.field("iids-duplicates").integer(producers == null ? 0 : producers.duplicates());
    }

    private static void groups(Client client, Request request) {
        Collection<ConsumerGroup> groups = read(client, request).groups();
        Reply reply = client.reply();
        reply.array(groups.size());
        for (ConsumerGroup group : groups) {
            reply.map(6);
            reply.field("name").bulk(group.name());
            reply.field("consumers").integer(group.members().size());
            reply.field("pending").integer(group.pending().size());
            writePosition(reply, group);
        }
    }

    private static void consumers(Client client, Request request) {
        Collection<Member> members =
                GroupCommands.groupOf(read(client, request), request).members();
        Reply reply = client.reply();
        reply.array(members.size());
        for (Member member : members) {
            reply.map(4);
            reply.field("name").bulk(member.name());
            reply.field("pending").integer(member.pending().size());
            reply.field("idle").integer(Math.max(client.db().now() - member.seenMillis(), 0));
            long active = member.activeMillis();
            reply.field("inactive")
                    .integer(
                            active == ConsumerGroup.NEVER_ACTIVE
                                    ? active
                                    : Math.max(client.db().now() - active, 0));
        }
    }

    private static void writeInFull(Reply reply, ConsumerGroup group, long limit) {
        reply.map(8);
        reply.field("name").bulk(group.name());
        writePosition(reply, group);
        reply.field("pel-count").integer(group.pending().size());
        reply.field("nacked-count").integer(group.releasedCount());
        writePending(reply, group.pending(), limit, true);
        reply.field("consumers").array(group.members().size());
        for (Member member : group.members()) {
            reply.map(5);
            reply.field("name").bulk(member.name());
            reply.field("seen-time").integer(member.seenMillis());
            reply.field("active-time").integer(member.activeMillis());
            reply.field("pel-count").integer(member.pending().size());
            writePending(reply, member.pending(), limit, false);
        }
    }

    private static void writePosition(Reply reply, ConsumerGroup group) {
        StreamIds.write(reply.field("last-delivered-id"), group.lastDelivered());
        reply.field("entries-read");
        if (group.entriesRead() == StreamValue.UNKNOWN) {
            reply.nil();
        } else {
            reply.integer(group.entriesRead());
        }
        group.lag().ifPresentOrElse(reply.field("lag")::integer, reply::nil);
    }

    private static void writePending(Reply reply, ConsumerGroup.Pending pending, long limit, boolean withOwners) {
        reply.field("pending").array(Math.min(pending.size(), limit));
        pending.from(StreamId.MIN).limit(limit).forEach(delivery -> {
            reply.array(withOwners ? 4 : 3);
            StreamIds.write(reply, delivery.id());
            if (withOwners) {
                reply.bulk(delivery.ownerName());
            }
            reply.integer(delivery.millis());
            reply.integer(delivery.count());
        });
    }

    private static void writeOrNil(Reply reply, @Nullable Item item) {
        if (item == null) {
            reply.nil();
        } else {
            StreamIds.write(reply, item);
        }
    }
}
