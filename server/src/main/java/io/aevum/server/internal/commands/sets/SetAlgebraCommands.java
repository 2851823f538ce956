package io.aevum.server.internal.commands.sets;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.set.SetValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** Intersections, unions and differences of sets. A missing key is an empty set. */
public final class SetAlgebraCommands {
    /** SINTERCARD looks at about this many members between checks of its limit. */
    private static final int COUNTING_STEP = 16;

    private interface Operation {
        /** Fills an empty set with the outcome. It may reorder the operands. */
        void apply(List<SetValue> operands, SetValue result);
    }

    private SetAlgebraCommands() {}

    static void register(CommandRegistry.Family family) {
        family.add("sinter", -2, SetAlgebraCommands::sinter)
                .flags(READONLY)
                .keys(KeySpec.from(1, RO, ACCESS))
                .tips(CommandTips.UNORDERED)
                .doc("1.0.0", "key ...", "Returns the members that all the sets have.");
        family.add("sunion", -2, (client, request) -> reply(client, request, SetAlgebraCommands::unite))
                .flags(READONLY)
                .keys(KeySpec.from(1, RO, ACCESS))
                .tips(CommandTips.UNORDERED)
                .doc("1.0.0", "key ...", "Returns the members that any of the sets has.");
        family.add("sdiff", -2, (client, request) -> reply(client, request, SetAlgebraCommands::subtract))
                .flags(READONLY)
                .keys(KeySpec.from(1, RO, ACCESS))
                .tips(CommandTips.UNORDERED)
                .doc("1.0.0", "key ...", "Returns the members that only the first set has.");
        family.add(
                        "sinterstore",
                        -3,
                        (client, request) -> store(client, request, SetAlgebraCommands::intersect, Event.SINTERSTORE))
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, OW, UPDATE), KeySpec.from(2, RO, ACCESS))
                .doc("1.0.0", "destination:key key ...", "Stores the members that all the sets have.");
        family.add(
                        "sunionstore",
                        -3,
                        (client, request) -> store(client, request, SetAlgebraCommands::unite, Event.SUNIONSTORE))
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, OW, UPDATE), KeySpec.from(2, RO, ACCESS))
                .doc("1.0.0", "destination:key key ...", "Stores the members that any of the sets has.");
        family.add(
                        "sdiffstore",
                        -3,
                        (client, request) -> store(client, request, SetAlgebraCommands::subtract, Event.SDIFFSTORE))
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, OW, UPDATE), KeySpec.from(2, RO, ACCESS))
                .doc("1.0.0", "destination:key key ...", "Stores the members that only the first set has.");
        family.add("sintercard", -3, SetAlgebraCommands::sintercard)
                .flags(READONLY)
                .keys(KeySpec.counted(1, RO, ACCESS))
                .doc("7.0.0", "numkeys:int key ... [LIMIT limit:int]", "Counts the members that all the sets have.");
    }

    /** Reads what follows the keys of SINTERCARD or ZINTERCARD, and returns the count to stop at. */
    public static long parseLimit(Request request) {
        long limit = 0;
        while (request.accept("LIMIT", 1)) {
            limit = Numbers.toLong(request.next(), 0, Long.MAX_VALUE, "ERR LIMIT can't be negative");
        }
        request.expectEnd();
        return limit == 0 ? Long.MAX_VALUE : limit;
    }

    private static void sinter(Client client, Request request) {
        List<Slice> common = new ArrayList<>();
        forEachCommon(read(client.db(), request.words(1, request.count())), common::add);
        client.reply().set(common.size());
        common.forEach(client.reply()::bulk);
    }

    private static void sintercard(Client client, Request request) {
        long keyCount = Numbers.toLong(request.next(), 1, Long.MAX_VALUE, "ERR numkeys should be greater than 0");
        if (keyCount > request.remaining()) {
            throw new CommandException("ERR Number of keys can't be greater than number of args");
        }
        int keysEnd = 2 + (int) keyCount;
        long limit = parseLimit(request.from(keysEnd));
        List<SetValue> sets = read(client.db(), request.words(2, keysEnd));
        client.reply().integer(countCommon(sets, limit));
    }

    private static void reply(Client client, Request request, Operation operation) {
        SetCommands.replyAll(client.reply(), combine(client.db(), request, operation));
    }

    private static void store(Client client, Request request, Operation operation, Event event) {
        Slice destination = request.next();
        SetValue result = combine(client.db(), request, operation);
        client.db().store(destination, result, event);
        client.reply().integer(result.size());
    }

    private static SetValue combine(Database db, Request request, Operation operation) {
        SetValue result = db.empty(SetValue.CODEC);
        operation.apply(read(db, request.words(request.position(), request.count())), result);
        return result;
    }

    private static List<SetValue> read(Database db, List<Slice> keys) {
        List<SetValue> sets = new ArrayList<>(keys.size());
        for (Slice key : keys) {
            sets.add(db.lookUpForReadOrEmpty(key, SetValue.CODEC));
        }
        return sets;
    }

    private static void unite(List<SetValue> sets, SetValue result) {
        for (SetValue set : sets) {
            set.forEach(result::add);
        }
    }

    private static void intersect(List<SetValue> sets, SetValue result) {
        forEachCommon(sets, result::add);
    }

    private static void forEachCommon(List<SetValue> sets, Consumer<Slice> visitor) {
        sets.sort(Comparator.comparingInt(SetValue::size));
        sets.get(0).forEach(member -> {
            if (allOthersAgree(sets, member, true)) {
                visitor.accept(member);
            }
        });
    }

    private static long countCommon(List<SetValue> sets, long limit) {
        sets.sort(Comparator.comparingInt(SetValue::size));
        long[] count = {0};
        Consumer<Slice> counter = member -> count[0] += allOthersAgree(sets, member, true) ? 1 : 0;
        long cursor = HashTable.SCAN_START;
        do {
            cursor = sets.get(0).scan(cursor, COUNTING_STEP, counter);
        } while (cursor != HashTable.SCAN_START && count[0] < limit);
        return Math.min(count[0], limit);
    }

    /** Either looks the first set's members up in the others, or removes theirs from a copy, whichever is less work. */
    private static void subtract(List<SetValue> sets, SetValue result) {
        SetValue first = sets.get(0);
        if (first.size() == 0) {
            return;
        }
        sets.removeIf(SetValue::isExhausted);
        List<SetValue> others = sets.subList(1, sets.size());
        // The look-ups for a member end with the first set that has it, which is half way on average.
        long lookUps = (long) first.size() * sets.size() / 2;
        if (lookUps > sets.stream().mapToLong(SetValue::size).sum()) {
            first.forEach(result::add);
            others.forEach(other -> other.forEach(result::remove));
            return;
        }
        others.sort(Comparator.comparingInt(SetValue::size).reversed());
        first.forEach(member -> {
            if (allOthersAgree(sets, member, false)) {
                result.add(member);
            }
        });
    }

    /** Whether every set after the first has the member, or if {@code contained} is false, lacks it. */
    private static boolean allOthersAgree(List<SetValue> sets, Slice member, boolean contained) {
        for (int i = 1; i < sets.size(); i++) {
            if (sets.get(i).contains(member) != contained) {
                return false;
            }
        }
        return true;
    }
}
