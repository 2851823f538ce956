package io.aevum.server.internal.commands.sortedsets;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.sets.SetAlgebraCommands;
import io.aevum.server.internal.commands.sortedsets.SortedSetAlgebra.Aggregate;
import io.aevum.server.internal.commands.sortedsets.SortedSetAlgebra.Input;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** ZUNION, ZINTER and ZDIFF, with their kin that store or count. */
final class SortedSetAlgebraCommands {
    private static final String KEYS = "numkeys:int key ...";
    private static final int MEMBERS_PER_ZADD = 256;
    private static final String SCORING = " [WEIGHTS weight:float ...] [AGGREGATE <SUM | MIN | MAX | COUNT>]";

    private SortedSetAlgebraCommands() {}

    private enum Operation {
        UNION("zunion", Event.ZUNIONSTORE),
        INTERSECTION("zinter", Event.ZINTERSTORE),
        DIFFERENCE("zdiff", Event.ZDIFFSTORE);

        final String commandName;
        final Event stored;

        Operation(String commandName, Event stored) {
            this.commandName = commandName;
            this.stored = stored;
        }
    }

    private record Result(List<Member> members, Aggregate aggregate, boolean withScores) {}

    static void register(CommandRegistry.Family family) {
        lister(family, Operation.UNION)
                .doc("6.2.0", KEYS + SCORING + " [WITHSCORES]", "Returns the members that are in any of the sets.");
        lister(family, Operation.INTERSECTION)
                .doc("6.2.0", KEYS + SCORING + " [WITHSCORES]", "Returns the members that are in all of the sets.");
        lister(family, Operation.DIFFERENCE)
                .doc("6.2.0", KEYS + " [WITHSCORES]", "Returns the members that only the first set has.");
        storer(family, Operation.UNION)
                .doc("2.0.0", "destination:key " + KEYS + SCORING, "Stores the members that are in any of the sets.");
        storer(family, Operation.INTERSECTION)
                .doc("2.0.0", "destination:key " + KEYS + SCORING, "Stores the members that are in all of the sets.");
        storer(family, Operation.DIFFERENCE)
                .doc("6.2.0", "destination:key " + KEYS, "Stores the members that only the first set has.");
        family.add("zintercard", -3, SortedSetAlgebraCommands::zintercard)
                .flags(READONLY)
                .keys(KeySpec.counted(1, RO, ACCESS))
                .doc("7.0.0", KEYS + " [LIMIT limit:int]", "Counts the members that are in all of the sets.");
    }

    /** Makes distinct members, given in order, a key's new value, and replies with their number. */
    private static void store(Client client, Slice destination, List<Member> members, Event event) {
        SortedSet set = client.db().empty(SortedSet.CODEC);
        set.fill(members);
        client.db().store(destination, set, event);
        client.reply().integer(members.size());
    }

    /** Redis 7.0 and Valkey lack the COUNT aggregate, so their replicas get the result instead. */
    private static void replayAsAdditions(Client client, Slice destination, List<Member> members) {
        client.replayAs("DEL", destination);
        for (int start = 0; start < members.size(); start += MEMBERS_PER_ZADD) {
            List<Object> words = new ArrayList<>(List.of("ZADD", destination));
            for (Member member : members.subList(start, Math.min(start + MEMBERS_PER_ZADD, members.size()))) {
                Collections.addAll(words, Doubles.format(member.score()), member.name());
            }
            client.replayAs(words.toArray());
        }
    }

    private static Command lister(CommandRegistry.Family family, Operation operation) {
        return family.add(operation.commandName, -3, (client, request) -> {
                    Result result =
                            compute(request, readInputs(client, request, operation.commandName), operation, true);
                    MemberWriter.writeAll(client.reply(), result.members, result.withScores);
                })
                .flags(READONLY)
                .keys(KeySpec.counted(1, RO, ACCESS));
    }

    private static Command storer(CommandRegistry.Family family, Operation operation) {
        String name = operation.commandName + "store";
        return family.add(name, -4, (client, request) -> {
                    Slice destination = request.next();
                    Result result = compute(request, readInputs(client, request, name), operation, false);
                    store(client, destination, result.members, operation.stored);
                    if (result.aggregate == Aggregate.COUNT && client.isReplayed()) {
                        replayAsAdditions(client, destination, result.members);
                    }
                })
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, OW, UPDATE), KeySpec.counted(2, RO, ACCESS));
    }

    private static void zintercard(Client client, Request request) {
        List<Input<?>> inputs = readInputs(client, request, "zintercard");

        client.reply().integer(SortedSetAlgebra.intersectionSize(inputs, SetAlgebraCommands.parseLimit(request)));
    }

    /** Reads the options that follow the keys, and works out the result. */
    private static Result compute(Request request, List<Input<?>> inputs, Operation operation, boolean allowScores) {
        boolean allowScoring = operation != Operation.DIFFERENCE;
        Aggregate aggregate = Aggregate.SUM;
        boolean withScores = false;
        while (request.hasNext()) {
            if (allowScoring && request.accept("WEIGHTS", inputs.size())) {
                inputs.forEach(
                        input -> input.setWeight(Numbers.toDouble(request.next(), "ERR weight value is not a float")));
            } else if (allowScoring && request.accept("AGGREGATE", 1)) {
                aggregate = request.nextOf(Aggregate.class);
            } else if (allowScores && request.accept("WITHSCORES")) {
                withScores = true;
            } else {
                throw CommandException.syntax();
            }
        }
        List<Member> members =
                switch (operation) {
                    case UNION -> SortedSetAlgebra.union(inputs, aggregate);
                    case INTERSECTION -> SortedSetAlgebra.intersection(inputs, aggregate);
                    case DIFFERENCE -> SortedSetAlgebra.difference(inputs);
                };
        return new Result(members, aggregate, withScores);
    }

    private static List<Input<?>> readInputs(Client client, Request request, String commandName) {
        long count = request.nextLong();
        if (count < 1) {
            throw new CommandException("ERR at least 1 input key is needed for '" + commandName + "' command");
        }
        if (count > request.remaining()) {
            throw CommandException.syntax();
        }
        Database db = client.db();
        List<Input<?>> inputs = new ArrayList<>();
        while (inputs.size() < count) {
            Slice key = request.next();
            inputs.add(
                    db.typeOf(key) == Type.SET
                            ? Input.of(db.lookUpForReadOrEmpty(key, SetValue.CODEC))
                            : Input.of(db.lookUpForReadOrEmpty(key, SortedSet.CODEC)));
        }
        return inputs;
    }
}
