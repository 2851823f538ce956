package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Delivery;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Entries that a group's consumers have been given: listing and acknowledging them. */
final class PendingCommands {
    private static final long IDLE_WHEN_RELEASED = -1;

    private PendingCommands() {}

    static void register(CommandRegistry.Family family) {
        family.add("xack", -4, PendingCommands::xack)
                .flags(WRITE, FAST)
                .key(RW, UPDATE)
                .doc("5.0.0", "key group id ...", "Marks entries as dealt with.");
        family.add("xpending", -3, PendingCommands::xpending)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc(
                        "5.0.0",
                        "key group [[IDLE min-idle-time:int] start end count:int [consumer]]",
                        "Describes the entries that await acknowledgement.");
        ClaimCommands.register(family);
        NackCommand.register(family);
    }

    private static void xack(Client client, Request request) {
        ConsumerGroupEditor open = ConsumerGroupEditor.find(client, request.next(), request.next());
        int acknowledged = 0;
        if (open != null) {
            for (StreamId id : StreamIds.rest(request)) {
                acknowledged += open.acknowledge(id) ? 1 : 0;
            }
            open.commit();
        }
        client.reply().integer(acknowledged);
    }

    private static void xpending(Client client, Request request) {
        if (request.count() == 3) {
            summarise(client.reply(), readGroup(client, request));
            return;
        }
        if (request.count() < 6 || request.count() > 9) {
            throw CommandException.syntax();
        }
        long minIdle = request.from(3).accept("IDLE") ? request.nextLong() : 0;
        Slice start = request.next();
        Slice end = request.next();
        long count = Math.max(request.nextLong(), 0);
        StreamId from = StreamIds.start(start);
        StreamId to = StreamIds.end(end);
        ConsumerGroup group = readGroup(client, request);
        ConsumerGroup.Pending pending = request.hasNext() ? pendingOf(group, request.next()) : group.pending();
        long now = client.db().now();
        List<Delivery> listed = pending == null
                ? List.of()
                : pending.from(from)
                        .takeWhile(delivery -> !delivery.id().isAfter(to))
                        .filter(delivery -> delivery.hasBeenIdleFor(minIdle, now))
                        .limit(count)
                        .toList();
        Reply reply = client.reply();
        reply.array(listed.size());
        for (Delivery delivery : listed) {
            reply.array(4);
            StreamIds.write(reply, delivery.id());
            reply.bulk(delivery.ownerName());
            reply.integer(delivery.owner() == null ? IDLE_WHEN_RELEASED : delivery.idleMillis(now));
            reply.integer(delivery.count());
        }
    }

    private static ConsumerGroup.@Nullable Pending pendingOf(ConsumerGroup group, Slice consumer) {
        Member member = group.member(consumer);
        return member == null ? null : member.pending();
    }

    private static ConsumerGroup readGroup(Client client, Request request) {
        ConsumerGroup group = client.db()
                .lookUpForReadOrEmpty(request.get(1), StreamValue.CODEC)
                .group(request.get(2));
        if (group == null) {
            throw ConsumerGroupEditor.missing(request.get(1), request.get(2), "");
        }
        return group;
    }

    private static void summarise(Reply reply, ConsumerGroup group) {
        ConsumerGroup.Pending pending = group.pending();
        reply.array(4);
        reply.integer(pending.size());
        if (pending.size() == 0) {
            reply.nil();
            reply.nil();
            reply.nilArray();
            return;
        }
        StreamIds.write(reply, pending.firstId());
        StreamIds.write(reply, pending.lastId());
        List<Member> owners = group.members().stream()
                .filter(member -> member.pending().size() > 0)
                .toList();
        reply.array(owners.size());
        for (Member owner : owners) {
            reply.array(2);
            reply.bulk(owner.name());
            reply.bulk(owner.pending().size());
        }
    }
}
