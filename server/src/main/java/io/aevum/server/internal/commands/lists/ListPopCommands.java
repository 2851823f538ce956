package io.aevum.server.internal.commands.lists;

import static io.aevum.server.internal.catalog.CommandFlag.BLOCKING;
import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.RW;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.BlockingTimeouts;
import io.aevum.server.internal.commands.support.MultiPopArguments;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.list.ListValue.End;

/** The commands that pop from a list, to the client or onto another list, at once or after a wait. */
final class ListPopCommands {
    private static final String MOVE_SYNTAX = "source:key destination:key <LEFT | RIGHT> <LEFT | RIGHT>";
    private static final String MULTI_POP_SYNTAX = "numkeys:int key ... <LEFT | RIGHT> [COUNT count:int]";

    private final BlockedClients blockedClients;

    ListPopCommands(BlockedClients blockedClients) {
        this.blockedClients = blockedClients;
    }

    void register(CommandRegistry.Family family) {
        KeySpec[] sourceAndDestination = {KeySpec.at(1, RW, ACCESS, DELETE), KeySpec.at(2, RW, INSERT)};
        KeySpec allButTimeout = KeySpec.range(1, -2, 1, RW, ACCESS, DELETE);
        family.add("lpop", -2, (client, request) -> pop(client, request, End.LEFT))
                .flags(WRITE, FAST)
                .key(RW, ACCESS, DELETE)
                .doc("1.0.0", "key [count:int]", "Takes elements from the left.");
        family.add("rpop", -2, (client, request) -> pop(client, request, End.RIGHT))
                .flags(WRITE, FAST)
                .key(RW, ACCESS, DELETE)
                .doc("1.0.0", "key [count:int]", "Takes elements from the right.");
        family.add("blpop", -3, (client, request) -> blockingPop(client, request, End.LEFT))
                .flags(WRITE, BLOCKING)
                .keys(allButTimeout)
                .doc("2.0.0", "key ... timeout:float", "Takes an element from the left of a list, or waits for one.");
        family.add("brpop", -3, (client, request) -> blockingPop(client, request, End.RIGHT))
                .flags(WRITE, BLOCKING)
                .keys(allButTimeout)
                .doc("2.0.0", "key ... timeout:float", "Takes an element from the right of a list, or waits for one.");
        family.add("lmpop", -4, ListPopCommands::lmpop)
                .flags(WRITE)
                .keys(KeySpec.counted(1, RW, ACCESS, DELETE))
                .doc("7.0.0", MULTI_POP_SYNTAX, "Takes elements from the first list that has any.");
        family.add("blmpop", -5, this::blmpop)
                .flags(WRITE, BLOCKING)
                .keys(KeySpec.counted(2, RW, ACCESS, DELETE))
                .doc("7.0.0", "timeout:float " + MULTI_POP_SYNTAX, "Does LMPOP, or waits until it can.");
        family.add("lmove", 5, (client, request) -> move(client, request, endAt(request, 3), endAt(request, 4)))
                .flags(WRITE, DENYOOM)
                .keys(sourceAndDestination)
                .doc("6.2.0", MOVE_SYNTAX, "Moves an element from an end of one list to an end of another.");
        family.add(
                        "blmove",
                        6,
                        (client, request) -> blockingMove(client, request, endAt(request, 3), endAt(request, 4)))
                .flags(WRITE, DENYOOM, BLOCKING)
                .keys(sourceAndDestination)
                .doc("6.2.0", MOVE_SYNTAX + " timeout:float", "Does LMOVE, or waits until it can.");
        family.add("rpoplpush", 3, (client, request) -> move(client, request, End.RIGHT, End.LEFT))
                .flags(WRITE, DENYOOM)
                .keys(sourceAndDestination)
                .doc("1.2.0", "source:key destination:key", "Does LMOVE from the right to the left.");
        family.add("brpoplpush", 4, (client, request) -> blockingMove(client, request, End.RIGHT, End.LEFT))
                .flags(WRITE, DENYOOM, BLOCKING)
                .keys(sourceAndDestination)
                .doc("2.2.0", "source:key destination:key timeout:float", "Does RPOPLPUSH, or waits until it can.");
    }

    private static void pop(Client client, Request request, End end) {
        if (request.count() > 3) {
            throw CommandException.wrongArity(popEvent(end).label());
        }
        boolean counted = request.count() == 3;
        long count = counted ? Numbers.toCount(request.get(2)) : 1;
        ListValue list = client.db().lookUpForWrite(request.get(1), ListValue.CODEC);
        if (list != null && counted) {
            popMany(client, request.get(1), list, end, count);
        } else if (list != null) {
            popOne(client, request.get(1), list, end);
        } else if (counted) {
            client.reply().nilArray();
        } else {
            client.reply().nil();
        }
    }

    private void blockingPop(Client client, Request request, End end) {
        long timeout = BlockingTimeouts.ofSeconds(client, request.get(request.count() - 1));
        blockedClients.serveOrAwait(client, request.words(1, request.count() - 1), Type.LIST, timeout, key -> {
            ListValue list = client.db().lookUpForWrite(key, ListValue.CODEC);
            if (list == null) {
                return false;
            }
            client.reply().array(2);
            client.reply().bulk(key);
            popOne(client, key, list, end);
            client.replayAs(popCommand(end), key);
            return true;
        });
    }

    private static void lmpop(Client client, Request request) {
        MultiPopArguments pop = MultiPopArguments.parse(request, 1, "LEFT", "RIGHT");
        if (!multiPop(client, pop).serveFirst(pop.keys())) {
            client.reply().nilArray();
        }
    }

    private void blmpop(Client client, Request request) {
        MultiPopArguments pop = MultiPopArguments.parse(request, 2, "LEFT", "RIGHT");
        blockedClients.serveOrAwait(
                client,
                pop.keys(),
                Type.LIST,
                BlockingTimeouts.ofSeconds(client, request.get(1)),
                multiPop(client, pop));
    }

    private static BlockedClients.Attempt multiPop(Client client, MultiPopArguments pop) {
        End end = pop.isFirst() ? End.LEFT : End.RIGHT;
        long count = pop.count();
        return key -> {
            ListValue list = client.db().lookUpForWrite(key, ListValue.CODEC);
            if (list == null) {
                return false;
            }
            client.reply().array(2);
            client.reply().bulk(key);
            client.replayAs(popCommand(end), key, popMany(client, key, list, end, count));
            return true;
        };
    }

    private static void move(Client client, Request request, End from, End to) {
        if (!tryMove(client, request.get(1), request.get(2), from, to)) {
            client.reply().nil();
        }
    }

    private void blockingMove(Client client, Request request, End from, End to) {
        long timeout = BlockingTimeouts.ofSeconds(client, request.get(request.count() - 1));
        Slice destination = request.get(2).copy();
        BlockedClients.Attempt attempt = source -> {
            boolean moved = tryMove(client, source, destination, from, to);
            if (moved) {
                client.replayAs("LMOVE", source, destination, from, to);
            }
            return moved;
        };
        if (attempt.serve(request.get(1))) {
            return;
        }
        if (client.mayBlock()) {
            blockedClients.await(client, request.words(1, 2), Type.LIST, timeout, attempt);
        } else {
            client.reply().nil(); // Not the nil array that a timeout gives.
        }
    }

    /** Returns false, with no reply, if there is no source. */
    private static boolean tryMove(Client client, Slice sourceKey, Slice destinationKey, End from, End to) {
        Database db = client.db();
        ListValue source = db.lookUpForWrite(sourceKey, ListValue.CODEC);
        if (source == null) {
            return false;
        }
        boolean rotates = sourceKey.equals(destinationKey);
        ListValue destination = rotates ? source : db.lookUpForWriteOrEmpty(destinationKey, ListValue.CODEC);
        // A small list is overwritten when it is committed, and a list must not be given a view of itself.
        Slice element = rotates || source.packed() != null ? source.peek(from).copy() : source.peek(from);
        // Only the push and its commit can run out of memory, so they come first.
        destination.push(to, element);
        if (rotates) {
            source.drop(from, 1);
        }
        db.commit(destinationKey, destination, ListCommands.pushEvent(to));
        if (!rotates) {
            source.drop(from, 1);
        }
        db.commit(sourceKey, source, popEvent(from));
        client.reply().bulk(element);
        return true;
    }

    private static void popOne(Client client, Slice key, ListValue list, End end) {
        client.reply().bulk(list.peek(end));
        list.drop(end, 1);
        client.db().commit(key, list, popEvent(end));
    }

    /** Returns how many there were. */
    private static long popMany(Client client, Slice key, ListValue list, End end, long limit) {
        long count = Math.min(limit, list.size());
        ListCommands.replyRun(client.reply(), list, end, 0, count);
        if (count > 0) {
            list.drop(end, count);
            client.db().commit(key, list, popEvent(end));
        }
        return count;
    }

    private static End endAt(Request request, int index) {
        return request.from(index).nextChoice("LEFT", "RIGHT") ? End.LEFT : End.RIGHT;
    }

    private static Event popEvent(End end) {
        return end == End.LEFT ? Event.LPOP : Event.RPOP;
    }

    private static String popCommand(End end) {
        return end == End.LEFT ? "LPOP" : "RPOP";
    }
}
