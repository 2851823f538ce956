package io.aevum.server.internal.commands.sortedsets;

import static io.aevum.server.internal.catalog.CommandFlag.BLOCKING;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.RW;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.BlockingTimeouts;
import io.aevum.server.internal.commands.support.MultiPopArguments;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.util.ArrayList;
import java.util.List;

/** The commands that take a sorted set's lowest or highest members, at once or after waiting for some. */
final class SortedSetPopCommands {
    private static final String MULTI_POP = "numkeys:int key ... <MIN | MAX> [COUNT count:int]";

    private final BlockedClients blockedClients;

    private enum End {
        MIN(Event.ZPOPMIN),
        MAX(Event.ZPOPMAX);

        /** Named after the command that pops from this end. */
        final Event event;

        End(Event event) {
            this.event = event;
        }
    }

    private SortedSetPopCommands(BlockedClients blockedClients) {
        this.blockedClients = blockedClients;
    }

    static void register(CommandRegistry.Family family, BlockedClients blockedClients) {
        SortedSetPopCommands commands = new SortedSetPopCommands(blockedClients);
        for (End end : End.values()) {
            String which = end == End.MIN ? "lowest" : "highest";
            family.add(end.event.label(), -2, (client, request) -> zpop(client, request, end))
                    .flags(WRITE, FAST)
                    .key(RW, ACCESS, DELETE)
                    .doc("5.0.0", "key [count:int]", "Removes and returns the members with the " + which + " scores.");
            family.add("b" + end.event.label(), -3, (client, request) -> commands.bzpop(client, request, end))
                    .flags(WRITE, BLOCKING, FAST)
                    .keys(KeySpec.range(1, -2, 1, RW, ACCESS, DELETE))
                    .doc(
                            "5.0.0",
                            "key ... timeout:float",
                            "Pops the " + which + " member of the first set that has one, or waits.");
        }
        family.add("zmpop", -4, SortedSetPopCommands::zmpop)
                .flags(WRITE)
                .keys(KeySpec.counted(1, RW, ACCESS, DELETE))
                .doc("7.0.0", MULTI_POP, "Pops members from the first set that has some.");
        family.add("bzmpop", -5, commands::bzmpop)
                .flags(WRITE, BLOCKING)
                .keys(KeySpec.counted(2, RW, ACCESS, DELETE))
                .doc("7.0.0", "timeout:float " + MULTI_POP, "Pops members from the first set that has some, or waits.");
    }

    private static void zpop(Client client, Request request, End end) {
        Slice key = request.next();
        if (request.remaining() > 1) {
            throw CommandException.syntax();
        }
        boolean counted = request.hasNext();
        List<Member> popped = pop(client, key, end, counted ? Numbers.toCount(request.next()) : 1);
        if (counted || popped.isEmpty()) {
            MemberWriter.writeAll(client.reply(), popped, true);
        } else {
            client.reply().array(2);
            write(client.reply(), popped.get(0));
        }
    }

    private void bzpop(Client client, Request request, End end) {
        int last = request.count() - 1;
        long timeout = BlockingTimeouts.ofSeconds(client, request.get(last));
        blockedClients.serveOrAwait(client, request.words(1, last), Type.ZSET, timeout, key -> {
            List<Member> popped = pop(client, key, end, 1);
            if (popped.isEmpty()) {
                return false;
            }
            client.replayAs(end.event.name(), key);
            client.reply().array(3);
            client.reply().bulk(key);
            write(client.reply(), popped.get(0));
            return true;
        });
    }

    private static void zmpop(Client client, Request request) {
        MultiPopArguments arguments = MultiPopArguments.parse(request, 1, "MIN", "MAX");
        if (!multiPop(client, arguments).serveFirst(arguments.keys())) {
            client.reply().nilArray();
        }
    }

    private void bzmpop(Client client, Request request) {
        MultiPopArguments arguments = MultiPopArguments.parse(request, 2, "MIN", "MAX");
        blockedClients.serveOrAwait(
                client,
                arguments.keys(),
                Type.ZSET,
                BlockingTimeouts.ofSeconds(client, request.get(1)),
                multiPop(client, arguments));
    }

    private static BlockedClients.Attempt multiPop(Client client, MultiPopArguments arguments) {
        End end = arguments.isFirst() ? End.MIN : End.MAX;
        long count = arguments.count();
        return key -> {
            List<Member> popped = pop(client, key, end, count);
            if (popped.isEmpty()) {
                return false;
            }
            client.replayAs(end.event.name(), key, popped.size());
            Reply reply = client.reply();
            reply.array(2);
            reply.bulk(key);
            reply.array(popped.size());
            for (Member member : popped) {
                reply.array(2);
                write(reply, member);
            }
            return true;
        };
    }

    /** Removes up to {@code limit} members, and returns copies of them, the outermost first. */
    private static List<Member> pop(Client client, Slice key, End end, long limit) {
        SortedSet set = client.db().lookUpForWrite(key, SortedSet.CODEC);
        if (set == null || limit == 0) {
            return List.of();
        }
        int count = (int) Math.min(limit, set.size());
        int start = end == End.MIN ? 0 : set.size() - count;
        List<Member> popped = new ArrayList<>(count);
        set.walk(start, count, end == End.MAX, (name, score) -> popped.add(new Member(name.copy(), score)));
        set.removeRange(start, count);
        client.db().commit(key, set, end.event);
        return popped;
    }

    private static void write(Reply reply, Member member) {
        reply.bulk(member.name());
        reply.decimal(member.score());
    }
}
