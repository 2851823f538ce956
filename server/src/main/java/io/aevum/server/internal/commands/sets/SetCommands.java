package io.aevum.server.internal.commands.sets;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.catalog.MemberSpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.MemberRemoval;
import io.aevum.server.internal.commands.support.RandomPicks;
import io.aevum.server.internal.commands.support.ScanOptions;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.AtomicChange;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.set.SetValue;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The members of sets. {@link SetAlgebraCommands} combines whole sets. */
public final class SetCommands {
    private static final int MEMBERS_PER_SREM = 1024;

    private SetCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("set", AclCategory.SET);
        family.add("sadd", -3, SetCommands::sadd)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .members(MemberSpec.EACH_WORD)
                .doc("1.0.0", "key member ...", "Adds members, and counts the new ones.");
        family.add("srem", -3, SetCommands::srem)
                .flags(WRITE, FAST)
                .key(RW, DELETE)
                .members(MemberSpec.EACH_WORD)
                .doc("1.0.0", "key member ...", "Removes members.");
        family.add("smove", 4, SetCommands::smove)
                .flags(WRITE, FAST)
                .keys(KeySpec.at(1, RW, ACCESS, DELETE), KeySpec.at(2, RW, INSERT))
                .doc("1.0.0", "source:key destination:key member", "Takes a member out of one set and into another.");
        family.add("spop", -2, SetCommands::spop)
                .flags(WRITE, FAST)
                .key(RW, ACCESS, DELETE)
                .tips(CommandTips.VARIES)
                .doc("1.0.0", "key [count:int]", "Removes and returns members picked at random.");
        family.add("scard", 2, SetCommands::scard)
                .flags(READONLY, FAST)
                .key(RO)
                .doc("1.0.0", "key", "Counts the members.");
        family.add("sismember", 3, SetCommands::sismember)
                .flags(READONLY, FAST)
                .key(RO)
                .members(MemberSpec.EACH_WORD)
                .doc("1.0.0", "key member", "Says whether a set has a member.");
        family.add("smismember", -3, SetCommands::smismember)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .members(MemberSpec.EACH_WORD)
                .doc("6.2.0", "key member ...", "Says of several members whether a set has them.");
        family.add("smembers", 2, (client, request) -> replyAll(client.reply(), read(client, request)))
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.UNORDERED)
                .doc("1.0.0", "key", "Returns every member.");
        family.add("srandmember", -2, SetCommands::srandmember)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc("1.0.0", "key [count:int]", "Returns members picked at random.");
        family.add("sscan", -3, SetCommands::sscan)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc(
                        "2.8.0",
                        "key cursor:int [MATCH pattern:pattern] [COUNT count:int]",
                        "Walks the members, a few at a time.");
        SetAlgebraCommands.register(family);
    }

    static void replyAll(Reply reply, SetValue set) {
        reply.set(set.size());
        set.forEach(reply::bulk);
    }

    private static SetValue read(Client client, Request request) {
        return client.db().lookUpForReadOrEmpty(request.next(), SetValue.CODEC);
    }

    private static SetValue open(Client client, Request request) {
        return client.db().lookUpForWriteOrEmpty(request.next(), SetValue.CODEC);
    }

    private static void sadd(Client client, Request request) {
        SetValue set = open(client, request);
        int added = 0;
        try (AtomicChange change = client.db().beginAtomicChangeIf(request.remaining() > 1)) {
            while (request.hasNext()) {
                added += set.add(request.next()) ? 1 : 0;
            }
            change.complete();
        }
        if (added > 0) {
            client.db().commit(request.get(1), set, Event.SADD);
        }
        client.reply().integer(added);
    }

    private static void srem(Client client, Request request) {
        SetValue set = open(client, request);
        MemberRemoval.ofRemaining(client, request, set, set::remove, Event.SREM);
    }

    private static void smove(Client client, Request request) {
        Database db = client.db();
        Slice from = request.get(1);
        Slice to = request.get(2);
        Slice member = request.get(3);
        SetValue source = db.lookUpForWrite(from, SetValue.CODEC);
        if (source == null) {
            client.reply().integer(false);
            return;
        }
        SetValue destination = db.lookUpForWriteOrEmpty(to, SetValue.CODEC);
        boolean found = source.contains(member);
        if (found && !from.equals(to)) {
            try (AtomicChange change = db.beginAtomicChange()) {
                if (destination.add(member)) {
                    db.commit(to, destination, Event.SADD);
                }
                change.completeAfter(() -> {
                    source.remove(member);
                    db.commit(from, source, Event.SREM);
                });
            }
        }
        client.reply().integer(found);
    }

    private static void spop(Client client, Request request) {
        if (request.count() > 2) {
            request.from(3).expectEnd();
            popSeveral(client, request.get(1), Numbers.toCount(request.get(2)));
            return;
        }
        SetValue set = open(client, request);
        Slice member = set.size() == 0 ? null : set.pop();
        if (member != null) {
            client.db().commit(request.get(1), set, Event.SPOP);
            client.replayAs("SREM", request.get(1), member);
        }
        client.reply().bulk(member);
    }

    private static void popSeveral(Client client, Slice key, long count) {
        Database db = client.db();
        SetValue set = db.lookUpForWriteOrEmpty(key, SetValue.CODEC);
        if (count == 0 || set.size() == 0) {
            client.reply().set(0);
        } else if (count >= set.size()) {
            db.commit(key, db.empty(SetValue.CODEC), Event.SPOP);
            client.replayAs("DEL", key);
            replyAll(client.reply(), set);
        } else {
            Slice[] popped = new Slice[(int) count];
            for (int i = 0; i < popped.length; i++) {
                popped[i] = set.pop();
            }
            db.commit(key, set, Event.SPOP);
            for (int from = 0; from < popped.length && client.isReplayed(); from += MEMBERS_PER_SREM) {
                List<Slice> batch =
                        Arrays.asList(popped).subList(from, Math.min(from + MEMBERS_PER_SREM, popped.length));
                client.replayAs(
                        Stream.concat(Stream.of("SREM", key), batch.stream()).toArray());
            }
            client.reply().set(count);
            for (Slice member : popped) {
                client.reply().bulk(member);
            }
        }
    }

    private static void scard(Client client, Request request) {
        client.reply().integer(read(client, request).size());
    }

    private static void sismember(Client client, Request request) {
        client.reply().integer(read(client, request).contains(request.next()));
    }

    private static void smismember(Client client, Request request) {
        SetValue set = read(client, request);
        client.reply().array(request.remaining());
        while (request.hasNext()) {
            client.reply().integer(set.contains(request.next()));
        }
    }

    private static void srandmember(Client client, Request request) {
        if (request.count() == 2) {
            SetValue set = read(client, request);
            client.reply().bulk(set.size() == 0 ? null : set.random());
        } else {
            request.from(3).expectEnd();
            RandomPicks picks = RandomPicks.parse(request.from(2));
            picks.reply(client, read(client, request.from(1)), Function.identity(), Reply::bulk);
        }
    }

    private static void sscan(Client client, Request request) {
        ScanOptions.scan(client, request, SetValue.CODEC, (set, member) -> List.of(member));
    }
}
