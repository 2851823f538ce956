package io.aevum.server.internal.commands.sortedsets;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.MemberSpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.MemberRemoval;
import io.aevum.server.internal.commands.support.RandomPicks;
import io.aevum.server.internal.commands.support.ScanOptions;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.util.List;

/** Sorted sets, member by member. Ranges, pops and algebra have classes of their own. */
public final class SortedSetCommands {
    /** The largest score that ZSCAN of a small set prints as a plain integer. */
    private static final double MAX_PLAIN_SCORE = 0x1p62;

    private SortedSetCommands() {}

    public static void register(CommandRegistry registry, BlockedClients blockedClients) {
        CommandRegistry.Family family = registry.family("sorted-set", AclCategory.SORTEDSET);
        family.add("zadd", -4, (client, request) -> zadd(client, request, false))
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, UPDATE)
                .members(MemberSpec.AFTER_SCORES)
                .doc(
                        "1.2.0",
                        "key [NX | XX] [GT | LT] [CH] [INCR] <score:float member> ...",
                        "Adds members, or changes their scores.");
        family.add("zincrby", 4, (client, request) -> zadd(client, request, true))
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, ACCESS, UPDATE)
                .members(MemberSpec.AFTER_SCORES)
                .doc("1.2.0", "key increment:float member", "Adds to a member's score.");
        family.add("zrem", -3, SortedSetCommands::zrem)
                .flags(WRITE, FAST)
                .key(RW, DELETE)
                .members(MemberSpec.EACH_WORD)
                .doc("1.2.0", "key member ...", "Removes members.");
        family.add("zcard", 2, SortedSetCommands::zcard)
                .flags(READONLY, FAST)
                .key(RO)
                .doc("1.2.0", "key", "Counts the members.");
        family.add("zscore", 3, SortedSetCommands::zscore)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .members(MemberSpec.EACH_WORD)
                .doc("1.2.0", "key member", "Returns a member's score.");
        family.add("zmscore", -3, SortedSetCommands::zmscore)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .members(MemberSpec.EACH_WORD)
                .doc("6.2.0", "key member ...", "Returns the scores of several members.");
        family.add("zrank", -3, (client, request) -> zrank(client, request, false))
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .members(MemberSpec.EACH_WORD)
                .doc("2.0.0", "key member [WITHSCORE]", "Returns a member's position, counted from the lowest score.");
        family.add("zrevrank", -3, (client, request) -> zrank(client, request, true))
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .members(MemberSpec.EACH_WORD)
                .doc("2.0.0", "key member [WITHSCORE]", "Returns a member's position, counted from the highest score.");
        family.add("zrandmember", -2, SortedSetCommands::zrandmember)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc("6.2.0", "key [count:int [WITHSCORES]]", "Returns members picked at random.");
        family.add("zscan", -3, SortedSetCommands::zscan)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc(
                        "2.8.0",
                        "key cursor:int [MATCH pattern:pattern] [COUNT count:int] [NOSCORES]",
                        "Walks the members, a few at a time.");
        SortedSetRangeCommands.register(family);
        SortedSetPopCommands.register(family, blockedClients);
        SortedSetAlgebraCommands.register(family);
    }

    private static void zadd(Client client, Request request, boolean alwaysIncrement) {
        Slice key = request.next();
        SortedSetAddition addition = SortedSetAddition.parseZaddOptions(request, alwaysIncrement);
        double[] scores = new double[request.remaining() / 2];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = Numbers.toDouble(request.get(request.position() + 2 * i));
        }
        addition.applyAndReply(client, key, scores, request);
    }

    private static void zrem(Client client, Request request) {
        SortedSet set = client.db().lookUpForWriteOrEmpty(request.next(), SortedSet.CODEC);
        MemberRemoval.ofRemaining(client, request, set, set::remove, Event.ZREM);
    }

    private static void zcard(Client client, Request request) {
        client.reply().integer(read(client, request).size());
    }

    private static void zscore(Client client, Request request) {
        MemberWriter.writeScore(client.reply(), read(client, request).score(request.next()));
    }

    private static void zmscore(Client client, Request request) {
        SortedSet set = read(client, request);
        client.reply().array(request.remaining());
        while (request.hasNext()) {
            MemberWriter.writeScore(client.reply(), set.score(request.next()));
        }
    }

    private static void zrank(Client client, Request request, boolean descending) {
        if (request.count() > 4) {
            throw CommandException.wrongArity(descending ? "zrevrank" : "zrank");
        }
        boolean withScore = request.from(3).accept("WITHSCORE");
        request.expectEnd();
        SortedSet set = read(client, request.from(1));
        Slice name = request.next();
        int rank = set.rank(name);
        int position = descending ? set.size() - 1 - rank : rank;
        Reply reply = client.reply();
        if (rank == SortedSet.NO_RANK && withScore) {
            reply.nilArray();
        } else if (rank == SortedSet.NO_RANK) {
            reply.nil();
        } else if (withScore) {
            reply.array(2);
            reply.integer(position);
            reply.decimal(set.score(name));
        } else {
            reply.integer(position);
        }
    }

    private static void zrandmember(Client client, Request request) {
        if (request.count() == 2) {
            SortedSet set = read(client, request);
            client.reply().bulk(set.size() == 0 ? null : set.random().name());
            return;
        }
        RandomPicks picks = RandomPicks.parse(request.from(2), "WITHSCORES");
        SortedSet set = read(client, request.from(1));
        if (picks.count() >= set.size()) { // Asked for all, Redis starts with the highest.
            set.walk(0, set.size(), true, MemberWriter.begin(client.reply(), set.size(), picks.withValues()));
        } else {
            picks.reply(client, set, Member::name, (reply, member) -> reply.decimal(member.score()));
        }
    }

    private static void zscan(Client client, Request request) {
        ScanOptions.scan(
                client,
                request,
                SortedSet.CODEC,
                (set, member) -> List.of(member.name(), scanned(client, set, member.score())));
    }

    /**
     * Redis gives a small set's scores as it stores them, so 1e18 is written out here and nowhere else. A large set's have
     * 17 digits in either style.
     */
    private static Slice scanned(Client client, SortedSet set, double score) {
        if (!set.encoding().equals("listpack")) {
            return Slice.of(Doubles.format(score));
        }
        boolean plain = Math.abs(score) <= MAX_PLAIN_SCORE && score == Math.rint(score);
        return Slice.of(plain ? Long.toString((long) score) : client.reply().format(score));
    }

    private static SortedSet read(Client client, Request request) {
        return client.db().lookUpForReadOrEmpty(request.next(), SortedSet.CODEC);
    }
}
