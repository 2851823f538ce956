package io.aevum.server.internal.commands.sortedsets;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.sortedsets.SortedSetRange.By;
import io.aevum.server.internal.commands.sortedsets.SortedSetRange.Ranks;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import org.jspecify.annotations.Nullable;

/** The commands that list, copy, count or remove a range of a sorted set. */
final class SortedSetRangeCommands {
    private static final String LIMIT = "[LIMIT offset:int count:int]";
    private static final long NO_LIMIT = -1;

    private SortedSetRangeCommands() {}

    static void register(CommandRegistry.Family family) {
        reader(family, "zrange", null, false)
                .doc(
                        "1.2.0",
                        "key start stop [BYSCORE | BYLEX] [REV] " + LIMIT + " [WITHSCORES]",
                        "Returns a range of members by rank, score or name.");
        reader(family, "zrevrange", By.RANK, true)
                .doc("1.2.0", "key start:int stop:int [WITHSCORES]", "Returns a range of ranks, highest score first.");
        reader(family, "zrangebyscore", By.SCORE, false)
                .doc(
                        "1.0.5",
                        "key min:float max:float [WITHSCORES] " + LIMIT,
                        "Returns the members between two scores.");
        reader(family, "zrevrangebyscore", By.SCORE, true)
                .doc(
                        "2.2.0",
                        "key max:float min:float [WITHSCORES] " + LIMIT,
                        "Returns the members between two scores, highest first.");
        reader(family, "zrangebylex", By.LEX, false)
                .doc("2.8.9", "key min max " + LIMIT, "Returns the members between two names.");
        reader(family, "zrevrangebylex", By.LEX, true)
                .doc("2.8.9", "key max min " + LIMIT, "Returns the members between two names, highest first.");
        family.add("zrangestore", -5, SortedSetRangeCommands::zrangestore)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, OW, UPDATE), KeySpec.at(2, RO, ACCESS))
                .doc(
                        "6.2.0",
                        "destination:key source:key min max [BYSCORE | BYLEX] [REV] " + LIMIT,
                        "Stores a range of members under another key.");
        counter(family, "zcount", By.SCORE)
                .doc("2.0.0", "key min:float max:float", "Counts the members between two scores.");
        counter(family, "zlexcount", By.LEX).doc("2.8.9", "key min max", "Counts the members between two names.");
        remover(family, "zremrangebyrank", By.RANK, Event.ZREMRANGEBYRANK)
                .doc("2.0.0", "key start:int stop:int", "Removes a range of ranks.");
        remover(family, "zremrangebyscore", By.SCORE, Event.ZREMRANGEBYSCORE)
                .doc("1.2.0", "key min:float max:float", "Removes the members between two scores.");
        remover(family, "zremrangebylex", By.LEX, Event.ZREMRANGEBYLEX)
                .doc("2.8.9", "key min max", "Removes the members between two names.");
    }

    private static Command reader(CommandRegistry.Family family, String name, @Nullable By by, boolean descending) {
        return family.add(name, -4, (client, request) -> list(client, Query.parse(request, by, descending, true)))
                .flags(READONLY)
                .key(RO, ACCESS);
    }

    private static Command counter(CommandRegistry.Family family, String name, By by) {
        return family.add(name, 4, (client, request) -> count(client, request, by))
                .flags(READONLY, FAST)
                .key(RO, ACCESS);
    }

    private static Command remover(CommandRegistry.Family family, String name, By by, Event event) {
        return family.add(name, 4, (client, request) -> remove(client, request, by, event))
                .flags(WRITE)
                .key(RW, DELETE);
    }

    /** What ZRANGE and its kin ask for. */
    private record Query(Slice key, By by, SortedSetRange range, boolean descending, boolean withScores) {
        /**
         * Reads from the key on.
         *
         * @param fixedBy null if the request may choose what the range goes by, and its direction
         */
        static Query parse(Request request, @Nullable By fixedBy, boolean fixedDescending, boolean allowScores) {
            Slice key = request.next();
            Slice from = request.next();
            Slice to = request.next();
            By by = fixedBy;
            boolean descending = fixedDescending;
            boolean withScores = false;
            long offset = 0;
            long limit = NO_LIMIT;
            while (request.hasNext()) {
                if (allowScores && request.accept("WITHSCORES")) {
                    withScores = true;
                } else if (request.accept("LIMIT", 2)) {
                    offset = request.nextLong();
                    limit = request.nextLong();
                } else if (fixedBy == null && !descending && request.accept("REV")) {
                    descending = true;
                } else if (by == null && request.accept("BYSCORE")) {
                    by = By.SCORE;
                } else if (by == null && request.accept("BYLEX")) {
                    by = By.LEX;
                } else {
                    throw CommandException.syntax();
                }
            }
            if (by == null || by == By.RANK) {
                if (limit != NO_LIMIT) {
                    throw new CommandException(
                            "ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
                }
                return new Query(
                        key, By.RANK, SortedSetRange.parse(By.RANK, from, to, descending), descending, withScores);
            }
            if (withScores && by == By.LEX) {
                throw new CommandException("ERR syntax error, WITHSCORES not supported in combination with BYLEX");
            }
            SortedSetRange range = SortedSetRange.parse(by, from, to, descending);
            return new Query(key, by, range.limit(offset, limit, descending), descending, withScores);
        }
    }

    private static void list(Client client, Query query) {
        SortedSet set = client.db().lookUpForReadOrEmpty(query.key, SortedSet.CODEC);
        Ranks ranks = query.range.in(set);
        MemberWriter writer = MemberWriter.begin(client.reply(), ranks.count(), query.withScores);
        set.walk(ranks.start(), ranks.count(), query.descending, writer);
    }

    private static void zrangestore(Client client, Request request) {
        Slice destination = request.next();
        Query query = Query.parse(request, null, false, false);
        SortedSet source = client.db().lookUpForReadOrEmpty(query.key, SortedSet.CODEC);
        Ranks ranks = query.range.in(source);
        SortedSet copy = client.db().empty(SortedSet.CODEC);
        // A negative zero loses its sign while the copy is small, and Redis foresees the size only of a range of ranks.
        if (query.by == By.RANK) {
            copy.expect(ranks.count());
        }
        source.walk(ranks.start(), ranks.count(), query.descending, copy::put);
        client.db().store(destination, copy, Event.ZRANGESTORE);
        client.reply().integer(ranks.count());
    }

    private static void count(Client client, Request request, By by) {
        SortedSetRange range = SortedSetRange.parse(by, request.get(2), request.get(3), false);
        SortedSet set = client.db().lookUpForReadOrEmpty(request.get(1), SortedSet.CODEC);
        client.reply().integer(range.in(set).count());
    }

    private static void remove(Client client, Request request, By by, Event event) {
        SortedSetRange range = SortedSetRange.parse(by, request.get(2), request.get(3), false);
        SortedSet set = client.db().lookUpForWriteOrEmpty(request.get(1), SortedSet.CODEC);
        Ranks ranks = range.in(set);
        if (ranks.count() > 0) {
            set.removeRange(ranks.start(), ranks.count());
            client.db().commit(request.get(1), set, event);
        }
        client.reply().integer(ranks.count());
    }
}
