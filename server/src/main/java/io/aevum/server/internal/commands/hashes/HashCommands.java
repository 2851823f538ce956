package io.aevum.server.internal.commands.hashes;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.LongDouble;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.MemberSpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.strings.CounterCommands;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.FieldReplay;
import io.aevum.server.internal.commands.support.RandomPicks;
import io.aevum.server.internal.commands.support.ScanOptions;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.AtomicChange;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.DeadlineQueue;
import io.aevum.server.internal.structures.hash.Hash;
import io.aevum.server.internal.structures.hash.Hash.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Hashes. */
public final class HashCommands {
    private HashCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("hash", AclCategory.HASH);
        family.add("hset", -4, (client, request) -> client.reply().integer(putAll(client, request, "hset")))
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, UPDATE)
                .members(MemberSpec.BEFORE_VALUES)
                .doc("2.0.0", "key <field value> ...", "Sets fields, and counts the new ones.");
        family.add("hmset", -4, HashCommands::hmset)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, UPDATE)
                .members(MemberSpec.BEFORE_VALUES)
                .doc("2.0.0", "key <field value> ...", "Sets fields.");
        family.add("hsetnx", 4, HashCommands::hsetnx)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .members(MemberSpec.BEFORE_VALUES)
                .doc("2.0.0", "key field value", "Sets a field unless it exists.");
        family.add("hdel", -3, HashCommands::hdel)
                .flags(WRITE, FAST)
                .key(RW, DELETE)
                .members(MemberSpec.EACH_WORD)
                .doc("2.0.0", "key field ...", "Deletes fields.");
        family.add("hincrby", 4, HashCommands::hincrby)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, ACCESS, UPDATE)
                .members(MemberSpec.BEFORE_VALUES)
                .doc("2.0.0", "key field increment:int", "Adds to an integer in a field.");
        family.add("hincrbyfloat", 4, HashCommands::hincrbyfloat)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, ACCESS, UPDATE)
                .members(MemberSpec.BEFORE_VALUES)
                .doc("2.6.0", "key field increment:float", "Adds to a floating-point number in a field.");
        family.add("hget", 3, HashCommands::hget)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .members(MemberSpec.EACH_WORD)
                .doc("2.0.0", "key field", "Returns a field's value.");
        family.add("hmget", -3, HashCommands::hmget)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .members(MemberSpec.EACH_WORD)
                .doc("2.0.0", "key field ...", "Returns the values of several fields.");
        family.add("hexists", 3, HashCommands::hexists)
                .flags(READONLY, FAST)
                .key(RO)
                .members(MemberSpec.EACH_WORD)
                .doc("2.0.0", "key field", "Says whether a field exists.");
        family.add("hstrlen", 3, HashCommands::hstrlen)
                .flags(READONLY, FAST)
                .key(RO)
                .members(MemberSpec.EACH_WORD)
                .doc("3.2.0", "key field", "Returns the length of a field's value.");
        family.add(
                        "hlen",
                        2,
                        (client, request) ->
                                client.reply().integer(read(client, request).size()))
                .flags(READONLY, FAST)
                .key(RO)
                .doc("2.0.0", "key", "Counts the fields.");
        family.add("hgetall", 2, HashCommands::hgetall)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.UNORDERED)
                .doc("2.0.0", "key", "Returns every field with its value.");
        family.add("hkeys", 2, (client, request) -> list(client, request, Field::name))
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.UNORDERED)
                .doc("2.0.0", "key", "Returns the name of every field.");
        family.add("hvals", 2, (client, request) -> list(client, request, Field::value))
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.UNORDERED)
                .doc("2.0.0", "key", "Returns the value of every field.");
        family.add("hrandfield", -2, HashCommands::hrandfield)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc("6.2.0", "key [count:int [WITHVALUES]]", "Returns fields picked at random.");
        family.add("hscan", -3, HashCommands::hscan)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc(
                        "2.8.0",
                        "key cursor:int [MATCH pattern:pattern] [COUNT count:int] [NOVALUES]",
                        "Walks the fields, a few at a time.");
    }

    private static Hash read(Client client, Request request) {
        return client.db().lookUpForReadOrEmpty(request.next(), Hash.CODEC);
    }

    /** Opens the hash, and leaves the cursor at the first field. */
    private static Hash open(Client client, Request request) {
        return client.db().fieldExpiry().lookUpForWriteOrEmpty(request.from(2));
    }

    private static void hmset(Client client, Request request) {
        putAll(client, request, "hmset");
        client.reply().ok();
    }

    private static int putAll(Client client, Request request, String commandName) {
        if (request.count() % 2 != 0) {
            throw CommandException.wrongArity(commandName);
        }
        Hash hash = open(client, request);
        int added = 0;
        try (AtomicChange change = client.db().beginAtomicChangeIf(request.remaining() > 2)) {
            while (request.hasNext()) {
                added += hash.put(request.next(), request.next()) ? 1 : 0;
            }
            change.complete();
        }
        List<Slice> names = client.db().isObserved() ? new FieldNames(request.words(2, request.count())) : List.of();
        client.db().commit(request.get(1), hash, Event.HSET, names);
        return added;
    }

    private static void hsetnx(Client client, Request request) {
        Hash hash = open(client, request);
        boolean isNew = hash.get(request.get(2)) == null;
        if (isNew) {
            put(client, request, hash, request.get(3), Event.HSET);
        }
        client.reply().integer(isNew);
    }

    private static void hdel(Client client, Request request) {
        Hash hash = open(client, request);
        List<Slice> deleted = new ArrayList<>(request.remaining());
        while (request.hasNext()) {
            Slice name = request.next();
            if (hash.remove(name)) {
                deleted.add(name);
            }
        }
        if (!deleted.isEmpty()) {
            client.db().commit(request.get(1), hash, Event.HDEL, deleted);
        }
        client.reply().integer(deleted.size());
    }

    private static void hincrby(Client client, Request request) {
        long increment = request.getLong(3);
        Hash hash = open(client, request);
        Slice current = hash.get(request.get(2));
        long value = current == null ? 0 : Numbers.toLong(current, "ERR hash value is not an integer");
        long result = CounterCommands.sum(value, increment);
        put(client, request, hash, Slice.of(Long.toString(result)), Event.HINCRBY);
        client.reply().integer(result);
    }

    private static void hincrbyfloat(Client client, Request request) {
        LongDouble increment = Numbers.toLongDouble(request.get(3));
        if (!increment.isFinite()) {
            throw new CommandException("ERR value is NaN or Infinity");
        }
        Hash hash = open(client, request);
        Slice current = hash.get(request.get(2));
        LongDouble value = current == null ? LongDouble.ZERO : LongDouble.parse(current);
        if (value == null) {
            throw new CommandException("ERR hash value is not a float");
        }
        Slice result = CounterCommands.sum(value, increment);
        put(client, request, hash, result, Event.HINCRBYFLOAT);
        client.reply().bulk(result);
    }

    /** Sets the request's one field, which keeps its time. */
    private static void put(Client client, Request request, Hash hash, Slice value, Event event) {
        Slice name = request.get(2);
        long expireAt = hash.expireAtToKeep(name);
        hash.put(name, value, expireAt);
        client.db().commit(request.get(1), hash, event, List.of(name));
        // The result is replayed if another server might round it differently, or find the field expired by its clock.
        if (event == Event.HINCRBYFLOAT || expireAt != DeadlineQueue.NEVER) {
            FieldReplay.assignment(client, request.get(1), List.of(name, value), expireAt);
        }
    }

    private static void hget(Client client, Request request) {
        client.reply().bulk(read(client, request).get(request.next()));
    }

    private static void hmget(Client client, Request request) {
        Hash hash = read(client, request);
        client.reply().array(request.remaining());
        while (request.hasNext()) {
            client.reply().bulk(hash.get(request.next()));
        }
    }

    private static void hexists(Client client, Request request) {
        client.reply().integer(read(client, request).get(request.next()) != null);
    }

    private static void hstrlen(Client client, Request request) {
        Slice value = read(client, request).get(request.next());
        client.reply().integer(value == null ? 0 : value.length());
    }

    private static void hgetall(Client client, Request request) {
        Hash hash = read(client, request);
        client.reply().map(hash.size());
        hash.forEach(field -> {
            client.reply().bulk(field.name());
            client.reply().bulk(field.value());
        });
    }

    private static void list(Client client, Request request, Function<Field, Slice> part) {
        Hash hash = read(client, request);
        client.reply().array(hash.size());
        hash.forEach(field -> client.reply().bulk(part.apply(field)));
    }

    private static void hrandfield(Client client, Request request) {
        if (request.count() == 2) {
            Hash hash = read(client, request);
            client.reply().bulk(hash.size() == 0 ? null : hash.random().name());
        } else {
            RandomPicks picks = RandomPicks.parse(request.from(2), "WITHVALUES");
            picks.reply(
                    client, read(client, request.from(1)), Field::name, (reply, field) -> reply.bulk(field.value()));
        }
    }

    private static void hscan(Client client, Request request) {
        ScanOptions.scan(client, request, Hash.CODEC, (hash, field) -> List.of(field.name(), field.value()));
    }
}
