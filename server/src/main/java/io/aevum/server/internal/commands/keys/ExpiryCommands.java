package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.ExpiryForm;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;

/** Setting and asking when keys expire. */
public final class ExpiryCommands {
    private static final int TTL_OF_MISSING_KEY = -2;
    private static final int TTL_OF_LASTING_KEY = -1;

    private ExpiryCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("generic", AclCategory.KEYSPACE);
        String conditions = " [NX | XX | GT | LT]";
        setter(family, "expire", ExpiryForm.EX)
                .doc("1.0.0", "key seconds:int" + conditions, "Makes a key expire in some seconds.");
        setter(family, "pexpire", ExpiryForm.PX)
                .doc("2.6.0", "key milliseconds:int" + conditions, "Makes a key expire in some milliseconds.");
        setter(family, "expireat", ExpiryForm.EXAT)
                .doc("1.2.0", "key unix-time-seconds:time" + conditions, "Makes a key expire at a given second.");
        setter(family, "pexpireat", ExpiryForm.PXAT)
                .doc("2.6.0", "key unix-time-milliseconds:time" + conditions, "Makes a key expire at a given moment.");
        getter(family, "ttl", ExpiryForm.EX)
                .tips(CommandTips.VARIES)
                .doc("1.0.0", "key", "Returns the seconds a key has left.");
        getter(family, "pttl", ExpiryForm.PX)
                .tips(CommandTips.VARIES)
                .doc("2.6.0", "key", "Returns the milliseconds a key has left.");
        getter(family, "expiretime", ExpiryForm.EXAT)
                .doc("7.0.0", "key", "Returns when a key expires, in Unix seconds.");
        getter(family, "pexpiretime", ExpiryForm.PXAT)
                .doc("7.0.0", "key", "Returns when a key expires, in Unix milliseconds.");
        family.add("persist", 2, ExpiryCommands::persist)
                .flags(WRITE, FAST)
                .key(RW, UPDATE)
                .doc("2.2.0", "key", "Stops a key from expiring.");
    }

    private static Command setter(CommandRegistry.Family family, String name, ExpiryForm form) {
        return family.add(name, -3, (client, request) -> expire(client, request, form, name))
                .flags(WRITE, FAST)
                .key(RW, UPDATE);
    }

    private static Command getter(CommandRegistry.Family family, String name, ExpiryForm form) {
        return family.add(name, 2, (client, request) -> ttl(client, request, form))
                .flags(READONLY, FAST)
                .key(RO, ACCESS);
    }

    private static void expire(Client client, Request request, ExpiryForm form, String commandName) {
        Conditions conditions = Conditions.parse(request.from(3));
        Database db = client.db();
        long expireAt = form.toTime(request.getLong(2), db.now(), commandName);
        Slice key = request.get(1);
        Entry entry = db.lookUpForWrite(key);
        boolean allowed = entry != null && conditions.allow(entry.expireAt(), expireAt);
        if (allowed) {
            expireAt(client, key, expireAt);
        }
        client.reply().integer(allowed);
    }

    /** Sets an existing key's expiry time, which is replayed as the moment that it came to. */
    public static void expireAt(Client client, Slice key, long expireAt) {
        boolean deletes = client.db().isPast(expireAt);
        client.db().expire(key, expireAt);
        if (deletes) {
            client.replayAs("DEL", key);
        } else if (client.isReplayed()) {
            client.replayAs("PEXPIREAT", key, expireAt);
        }
    }

    private static void ttl(Client client, Request request, ExpiryForm form) {
        Entry entry = client.db().peek(request.get(1));
        if (entry == null) {
            client.reply().integer(TTL_OF_MISSING_KEY);
        } else if (entry.expireAt() == Database.NO_EXPIRY) {
            client.reply().integer(TTL_OF_LASTING_KEY);
        } else {
            client.reply().integer(form.fromTime(entry.expireAt(), client.db().now()));
        }
    }

    private static void persist(Client client, Request request) {
        client.reply().integer(client.db().persist(request.get(1)));
    }

    private record Conditions(boolean nx, boolean xx, boolean gt, boolean lt) {
        static Conditions parse(Request request) {
            boolean nx = false;
            boolean xx = false;
            boolean gt = false;
            boolean lt = false;
            while (request.hasNext()) {
                if (request.accept("NX")) {
                    nx = true;
                } else if (request.accept("XX")) {
                    xx = true;
                } else if (request.accept("GT")) {
                    gt = true;
                } else if (request.accept("LT")) {
                    lt = true;
                } else {
                    throw new CommandException(
                            "ERR Unsupported option " + request.next().upToZero());
                }
            }
            if (nx && (xx || gt || lt)) {
                throw new CommandException("ERR NX and XX, GT or LT options at the same time are not compatible");
            }
            if (gt && lt) {
                throw new CommandException("ERR GT and LT options at the same time are not compatible");
            }
            return new Conditions(nx, xx, gt, lt);
        }

        /** A key without an expiry time counts as expiring later than any time. */
        boolean allow(long current, long proposed) {
            if (current == Database.NO_EXPIRY) {
                return !xx && !gt;
            }
            return !nx && !(gt && proposed <= current) && !(lt && proposed >= current);
        }
    }
}
