package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;
import static io.aevum.server.internal.keyspace.Database.NO_EXPIRY;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.keys.ExpiryCommands;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.ExpiryForm;
import io.aevum.server.internal.commands.support.ExpiryOption;
import io.aevum.server.internal.commands.support.IndexRange;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.AtomicChange;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;

/** Getting and setting strings, whole and in part. */
public final class StringCommands {
    private final ExpiryOption getexExpiry = new ExpiryOption("getex", "PERSIST");

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("string", AclCategory.STRING);
        family.add("get", 2, StringCommands::get)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .doc("1.0.0", "key", "Returns a string.");
        family.add("getdel", 2, StringCommands::getdel)
                .flags(WRITE, FAST)
                .key(RW, ACCESS, DELETE)
                .doc("6.2.0", "key", "Returns a string and deletes its key.");
        family.add("getex", -2, this::getex)
                .flags(WRITE, FAST)
                .keys(KeySpec.at(1, RW, ACCESS, UPDATE).withNotes("It may write the key's expiry time."))
                .doc(
                        "6.2.0",
                        "key [" + ExpiryOption.SYNTAX + " | PERSIST]",
                        "Returns a string and changes when it expires.");
        family.add("getset", 3, StringCommands::getset)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, ACCESS, UPDATE)
                .doc("1.0.0", "key value", "Stores a string and returns the one before.");
        family.add("mget", -2, StringCommands::mget)
                .flags(READONLY, FAST)
                .keys(KeySpec.from(1, RO, ACCESS))
                .tips(CommandTips.TO_EACH_KEYS_SHARD)
                .doc("1.0.0", "key ...", "Returns several strings.");
        new SetCommand().register(family);
        ConditionalDeleteCommands.register(family);
        family.add("digest", 2, StringCommands::digest)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .doc("8.4.0", "key", "Returns the XXH3 hash of a string.");
        family.add("setnx", 3, StringCommands::setnx)
                .flags(WRITE, DENYOOM, FAST)
                .key(OW, INSERT)
                .doc("1.0.0", "key value", "Stores a string unless the key exists.");
        family.add("setex", 4, (client, request) -> setex(client, request, ExpiryForm.EX, "setex"))
                .flags(WRITE, DENYOOM)
                .key(OW, UPDATE)
                .doc("2.0.0", "key seconds:int value", "Stores a string for some seconds.");
        family.add("psetex", 4, (client, request) -> setex(client, request, ExpiryForm.PX, "psetex"))
                .flags(WRITE, DENYOOM)
                .key(OW, UPDATE)
                .doc("2.6.0", "key milliseconds:int value", "Stores a string for some milliseconds.");
        family.add("mset", -3, StringCommands::mset)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.range(1, KeySpec.TO_END, 2, OW, UPDATE))
                .tips(CommandTips.TO_EACH_KEYS_SHARD, CommandTips.ALL_SUCCEED)
                .doc("1.0.1", "<key value> ...", "Stores several strings.");
        family.add("msetnx", -3, StringCommands::msetnx)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.range(1, KeySpec.TO_END, 2, OW, INSERT))
                .doc("1.0.1", "<key value> ...", "Stores several strings unless one of the keys exists.");
        family.add("strlen", 2, StringCommands::strlen)
                .flags(READONLY, FAST)
                .key(RO)
                .doc("2.2.0", "key", "Returns the length of a string.");
        family.add("getrange", 4, StringCommands::getrange)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("2.4.0", "key start:int end:int", "Returns part of a string.");
        family.add("substr", 4, StringCommands::getrange)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("1.0.0", "key start:int end:int", "The old name of GETRANGE.");
        family.add("setrange", 4, this::setrange)
                .flags(WRITE, DENYOOM)
                .key(RW, UPDATE)
                .doc("2.2.0", "key offset:int value", "Overwrites part of a string.");
        family.add("append", 3, this::append)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .doc("2.0.0", "key value", "Adds to the end of a string.");
    }

    private static void get(Client client, Request request) {
        client.reply().bulk(client.db().lookUpStringForRead(request.get(1)));
    }

    private static void getdel(Client client, Request request) {
        get(client, request);
        client.db().delete(request.get(1));
    }

    private void getex(Client client, Request request) {
        Slice key = request.next();
        ExpiryOption expiry = getexExpiry.reset();
        while (request.hasNext()) {
            expiry.read(request);
        }
        Database db = client.db();
        Slice value = db.lookUpStringForRead(key);
        if (value == null) {
            client.reply().nil();
            return;
        }
        long expireAt = expiry.time(request, db.now());
        client.reply().bulk(value);
        if (expireAt != NO_EXPIRY) {
            ExpiryCommands.expireAt(client, key, expireAt);
        } else if (expiry.isAlternativeChosen()) {
            db.persist(key);
        }
    }

    private static void getset(Client client, Request request) {
        get(client, request);
        client.db().strings().put(request.get(1), request.get(2), NO_EXPIRY, Event.SET);
    }

    private static void mget(Client client, Request request) {
        client.reply().array(request.remaining());
        while (request.hasNext()) {
            Entry entry = client.db().lookUpForRead(request.next());
            client.reply().bulk(entry != null && entry.type() == Type.STRING ? entry.string() : null);
        }
    }

    private static void digest(Client client, Request request) {
        Slice value = client.db().lookUpStringForRead(request.get(1));
        client.reply().bulk(value == null ? null : ValueCondition.digestOf(value));
    }

    private static void setnx(Client client, Request request) {
        client.reply().integer(putAllIfAbsent(client.db(), request));
    }

    private static void setex(Client client, Request request, ExpiryForm form, String commandName) {
        long expireAt = form.toPositiveTime(request.getLong(2), client.db().now(), commandName);
        client.db().strings().put(request.get(1), request.get(3), expireAt, Event.SET);
        SetCommand.replayAsSet(client, request.get(1), request.get(3), expireAt);
        client.reply().ok();
    }

    private static void mset(Client client, Request request) {
        expectPairs(request, "mset");
        putAll(client.db(), request);
        client.reply().ok();
    }

    private static void msetnx(Client client, Request request) {
        expectPairs(request, "msetnx");
        setnx(client, request);
    }

    private static void expectPairs(Request request, String commandName) {
        if (request.remaining() % 2 != 0) {
            throw CommandException.wrongArity(commandName);
        }
    }

    private static boolean putAllIfAbsent(Database db, Request request) {
        for (int i = 1; i < request.count(); i += 2) {
            if (db.lookUpForWrite(request.get(i)) != null) {
                return false;
            }
        }
        putAll(db, request);
        return true;
    }

    private static void putAll(Database db, Request request) {
        try (AtomicChange change = db.beginAtomicChangeIf(request.remaining() > 2)) {
            while (request.hasNext()) {
                db.strings().put(request.next(), request.next(), NO_EXPIRY, Event.SET);
            }
            change.complete();
        }
    }

    private static void strlen(Client client, Request request) {
        Slice value = client.db().lookUpStringForRead(request.get(1));
        client.reply().integer(value == null ? 0 : value.length());
    }

    private static void getrange(Client client, Request request) {
        long first = request.getLong(2);
        long last = request.getLong(3);
        Slice value = client.db().lookUpStringForRead(request.get(1));
        if (value == null) {
            client.reply().bulk("");
        } else {
            IndexRange range = IndexRange.ofString(first, last, value.length());
            client.reply().bulk(value, (int) range.start(), (int) range.count());
        }
    }

    private void setrange(Client client, Request request) {
        long offset = request.getLong(2);
        if (offset < 0) {
            throw new CommandException("ERR offset is out of range");
        }
        Slice current = client.db().lookUpStringForWrite(request.get(1));
        Slice bytes = request.get(3);
        if (bytes.isEmpty()) {
            client.reply().integer(current == null ? 0 : current.length());
        } else {
            write(client, request.get(1), offset, bytes, Event.SETRANGE);
        }
    }

    private void append(Client client, Request request) {
        Slice current = client.db().lookUpStringForWrite(request.get(1));
        if (current == null) {
            client.db().strings().put(request.get(1), request.get(2), NO_EXPIRY, Event.APPEND);
            client.reply().integer(request.get(2).length());
        } else {
            write(client, request.get(1), current.length(), request.get(2), Event.APPEND);
        }
    }

    private void write(Client client, Slice key, long offset, Slice bytes, Event event) {
        if (offset > client.db().maxStringLength() - bytes.length()) {
            throw new CommandException("ERR string exceeds maximum allowed size (proto-max-bulk-len)");
        }
        client.reply().integer(client.db().strings().write(key, (int) offset, bytes, event));
    }
}
