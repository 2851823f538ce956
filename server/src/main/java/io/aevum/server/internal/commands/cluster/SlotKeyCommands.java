package io.aevum.server.internal.commands.cluster;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.cluster.HashSlots;
import io.aevum.server.internal.cluster.SlotIndex;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Which slot a key has, and which keys a slot has. */
public final class SlotKeyCommands {
    private static final String KEY_COUNT = "key-count";

    private final SlotIndex index;

    public SlotKeyCommands(SlotIndex index) {
        this.index = index;
    }

    public void install(CommandRegistry registry) {
        registry.replace("cluster|keyslot", (client, request) -> client.reply().integer(HashSlots.of(request.next())));
        registry.replace("cluster|countkeysinslot", this::countKeys);
        registry.replace("cluster|getkeysinslot", this::getKeys);
        registry.replace("cluster|slot-stats", this::slotStats);
    }

    private void countKeys(Client client, Request request) {
        long slot = request.nextLong();
        if (!isSlot(slot)) {
            throw new CommandException("ERR Invalid slot");
        }
        client.reply().integer(index.count((int) slot));
    }

    private void getKeys(Client client, Request request) {
        long slot = request.nextLong();
        long limit = request.nextLong();
        if (!isSlot(slot) || limit < 0) {
            throw new CommandException("ERR Invalid slot or number of keys");
        }
        client.reply().array(index.keys((int) slot, limit));
    }

    private void slotStats(Client client, Request request) {
        int[] slots;
        if (request.remaining() == 3 && request.accept("SLOTSRANGE")) {
            slots = slotsInRange(request);
        } else if (request.accept("ORDERBY")) {
            slots = slotsInOrder(request);
        } else {
            throw Subcommands.misuse(request);
        }
        Reply reply = client.reply();
        reply.array(slots.length);
        for (int slot : slots) {
            reply.array(2);
            reply.integer(slot);
            reply.map(1);
            reply.field(KEY_COUNT).integer(index.count(slot));
        }
    }

    private static int[] slotsInRange(Request request) {
        int first = ClusterCommands.toSlot(request.next());
        int last = ClusterCommands.toSlot(request.next());
        if (first > last) {
            throw new CommandException("ERR Start slot number " + first + " is greater than end slot number " + last);
        }
        return IntStream.rangeClosed(first, last).toArray();
    }

    /** Slots with equal counts stay in the order of their numbers. */
    private int[] slotsInOrder(Request request) {
        if (!request.accept("KEY-COUNT")) {
            throw new CommandException("ERR Unrecognized sort metric for ORDERBY.");
        }
        Comparator<Integer> fewestFirst = Comparator.comparingInt(index::count);
        Comparator<Integer> order = fewestFirst.reversed();
        long limit = HashSlots.COUNT;
        int limits = 0;
        int directions = 0;
        while (request.hasNext()) {
            if (request.accept("LIMIT", 1)) {
                limit = Numbers.toLong(
                        request.next(),
                        1,
                        HashSlots.COUNT,
                        "ERR Limit has to lie in between 1 and 16384 (maximum number of slots).");
                limits++;
            } else {
                order = request.nextChoice("ASC", "DESC") ? fewestFirst : fewestFirst.reversed();
                directions++;
            }
            if (limits > 1 || directions > 1) {
                throw new CommandException("ERR Multiple filters of the same type are disallowed.");
            }
        }
        return IntStream.range(0, HashSlots.COUNT)
                .boxed()
                .sorted(order)
                .limit(limit)
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private static boolean isSlot(long number) {
        return number >= 0 && number < HashSlots.COUNT;
    }
}
