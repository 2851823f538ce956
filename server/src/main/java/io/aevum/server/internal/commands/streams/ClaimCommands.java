package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Delivery;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** XCLAIM and XAUTOCLAIM: giving pending entries to another consumer. */
final class ClaimCommands {
    private static final long NOT_GIVEN = -1;
    private static final long DEFAULT_CLAIM_COUNT = 100;
    /** XAUTOCLAIM looks at this many entries for each that it is asked for. */
    private static final long ATTEMPTS_PER_CLAIM = 10;

    private static final long MAX_CLAIM_COUNT = Long.MAX_VALUE / 16;

    private ClaimCommands() {}

    /** One XCLAIM or XAUTOCLAIM. */
    private static final class Claim {
        final Slice consumer;
        final long minIdle;
        final long now;
        final List<Item> claimed = new ArrayList<>();
        long deliveryMillis;
        long deliveryCount = NOT_GIVEN;
        boolean force;
        boolean idsOnly;

        Claim(Client client, Request request, String commandName) {
            consumer = request.get(3);
            minIdle = Numbers.toLong(request.get(4), "ERR Invalid min-idle-time argument for " + commandName);
            now = client.db().now();
            deliveryMillis = now;
        }

        /** Returns false if the entry no longer exists, in which case it is no longer pending either. */
        boolean attempt(ConsumerGroupEditor open, Member member, StreamId id) {
            Item item = open.stream.get(id);
            Delivery earlier = open.group.pending().get(id);
            if (item == null) {
                open.acknowledge(id);
            } else if (earlier == null ? force : earlier.hasBeenIdleFor(minIdle, now)) {
                Delivery before = earlier == null ? Delivery.released(id, 1) : earlier;
                long count = idsOnly ? before.count() : before.nextCount();
                if (open.deliver(
                        new Delivery(id, member, deliveryMillis, deliveryCount >= 0 ? deliveryCount : count))) {
                    member.setActiveMillis(now);
                    claimed.add(item);
                }
            }
            return item != null;
        }

        void write(Reply reply) {
            if (idsOnly) {
                writeIds(reply, claimed.stream().map(Item::id).toList());
            } else {
                StreamIds.write(reply, claimed);
            }
        }
    }

    static void register(CommandRegistry.Family family) {
        family.add("xclaim", -6, ClaimCommands::xclaim)
                .flags(WRITE, FAST)
                .key(RW, UPDATE)
                .tips(CommandTips.VARIES)
                .doc(
                        "5.0.0",
                        "key group consumer min-idle-time id ... [IDLE ms:int] [TIME unix-time-milliseconds:time] [RETRYCOUNT count:int] [FORCE] [JUSTID] [LASTID lastid]",
                        "Gives named pending entries to a consumer.");
        family.add("xautoclaim", -6, ClaimCommands::xautoclaim)
                .flags(WRITE, FAST)
                .key(RW, DELETE)
                .tips(CommandTips.VARIES)
                .doc(
                        "6.2.0",
                        "key group consumer min-idle-time start [COUNT count:int] [JUSTID]",
                        "Gives idle pending entries to a consumer.");
    }

    private static void xclaim(Client client, Request request) {
        ConsumerGroupEditor open = ConsumerGroupEditor.require(client, request.get(1), request.get(2), "");
        Claim claim = new Claim(client, request, "XCLAIM");
        List<StreamId> ids = new ArrayList<>();
        request.from(5);
        while (request.hasNext() && StreamIds.tryExact(request.get(request.position()), 0) != null) {
            ids.add(StreamIds.exact(request.next()));
        }
        StreamId lastId = readClaimOptions(request, claim);
        Member member = open.see(claim.consumer);
        if (lastId.isAfter(open.group.lastDelivered())) {
            open.group.setPosition(lastId, open.group.entriesRead());
            open.notePosition();
        }
        ids.forEach(id -> claim.attempt(open, member, id));
        open.commit(claim.deliveryMillis < claim.now ? Event.CLAIMABLE : Event.UNHEARD);
        claim.write(client.reply());
    }

    /** Returns the LASTID. */
    private static StreamId readClaimOptions(Request request, Claim claim) {
        StreamId lastId = StreamId.MIN;
        while (request.hasNext()) {
            if (request.accept("FORCE")) {
                claim.force = true;
            } else if (request.accept("JUSTID")) {
                claim.idsOnly = true;
            } else if (request.accept("IDLE", 1)) {
                claim.deliveryMillis = claim.now - optionValue(request, "IDLE");
            } else if (request.accept("TIME", 1)) {
                claim.deliveryMillis = optionValue(request, "TIME");
            } else if (request.accept("RETRYCOUNT", 1)) {
                claim.deliveryCount = optionValue(request, "RETRYCOUNT");
            } else if (request.accept("LASTID", 1)) {
                lastId = StreamIds.exact(request.next());
            } else {
                throw new CommandException(
                        "ERR Unrecognized XCLAIM option '" + request.next().upToZero() + "'");
            }
        }
        // A client's clock may be ahead of ours, which is no reason to fail.
        if (claim.deliveryMillis < 0 || claim.deliveryMillis > claim.now) {
            claim.deliveryMillis = claim.now;
        }
        return lastId;
    }

    private static long optionValue(Request request, String option) {
        return Numbers.toLong(request.next(), "ERR Invalid " + option + " option argument for XCLAIM");
    }

    private static void xautoclaim(Client client, Request request) {
        Claim claim = new Claim(client, request, "XAUTOCLAIM");
        StreamId start = StreamIds.start(request.from(5).next());
        long count = DEFAULT_CLAIM_COUNT;
        while (request.hasNext()) {
            if (request.accept("COUNT", 1)) {
                count = Numbers.toLong(request.next(), 1, MAX_CLAIM_COUNT, "ERR COUNT must be > 0");
            } else if (request.accept("JUSTID")) {
                claim.idsOnly = true;
            } else {
                throw CommandException.syntax();
            }
        }
        ConsumerGroupEditor open = ConsumerGroupEditor.require(client, request.get(1), request.get(2), "");
        Member member = open.see(claim.consumer);
        List<StreamId> gone = new ArrayList<>();
        StreamId next = open.group.pending().ceiling(start);
        for (long tries = count * ATTEMPTS_PER_CLAIM;
                next != null && tries > 0 && claim.claimed.size() + gone.size() < count;
                tries--) {
            if (!claim.attempt(open, member, next)) {
                gone.add(next);
            }
            next = open.group.pending().ceiling(next.next());
        }
        open.commit();
        client.reply().array(3);
        StreamIds.write(client.reply(), Objects.requireNonNullElse(next, StreamId.MIN));
        claim.write(client.reply());
        writeIds(client.reply(), gone);
    }

    private static void writeIds(Reply reply, List<StreamId> ids) {
        reply.array(ids.size());
        ids.forEach(id -> StreamIds.write(reply, id));
    }
}
