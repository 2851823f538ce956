package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;
import static io.aevum.server.internal.catalog.KeyFlag.VARIABLE_FLAGS;
import static io.aevum.server.internal.keyspace.Database.KEEP_EXPIRY;
import static io.aevum.server.internal.keyspace.Database.NO_EXPIRY;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.KeyFinder;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.ExpiryOption;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.AtomicChange;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** SET, and MSETEX, which is SET's options for several keys. */
final class SetCommand {
    private final ExpiryOption setExpiry = new ExpiryOption("set", "KEEPTTL");
    private final ExpiryOption msetexExpiry = new ExpiryOption("msetex", "KEEPTTL");

    void register(CommandRegistry.Family family) {
        String expiry = "[" + ExpiryOption.SYNTAX + " | KEEPTTL]";
        family.add("set", -3, this::set)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, RW, ACCESS, UPDATE, VARIABLE_FLAGS)
                        .withNotes("It returns the value only with GET."))
                .keysFoundBy(SetCommand::findKeyOfSet)
                .doc(
                        "1.0.0",
                        "key value [NX | XX | " + ValueCondition.SYNTAX + "] [GET] " + expiry,
                        "Stores a string.");
        family.add("msetex", -4, this::msetex)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.countedPairs(1, OW, UPDATE))
                .tips(CommandTips.TO_EACH_KEYS_SHARD, CommandTips.ALL_SUCCEED)
                .doc(
                        "8.4.0",
                        "numkeys:int <key value> ... [NX | XX] " + expiry,
                        "Stores several strings with one expiry time.");
    }

    /** Propagates the storing of a string as a SET with no condition and no relative time. */
    static void replayAsSet(Client client, Slice key, Slice value, long expireAt) {
        if (!client.isReplayed()) {
            return;
        }
        if (expireAt == NO_EXPIRY) {
            client.replayAs("SET", key, value);
        } else if (expireAt == KEEP_EXPIRY) {
            client.replayAs("SET", key, value, "KEEPTTL");
        } else {
            client.replayAs("SET", key, value, "PXAT", expireAt);
        }
    }

    private void set(Client client, Request request) {
        Slice key = request.next();
        Slice value = request.next();
        boolean onlyNew = false;
        boolean onlyExisting = false;
        boolean returnOld = false;
        ValueCondition condition = null;
        Slice operand = value;
        ExpiryOption expiry = setExpiry.reset();
        while (request.hasNext()) {
            if (!onlyExisting && request.accept("NX")) {
                onlyNew = true;
            } else if (!onlyNew && request.accept("XX")) {
                onlyExisting = true;
            } else if (request.accept("GET")) {
                returnOld = true;
            } else if (!expiry.accept(request)) {
                condition = nextCondition(request, condition, onlyNew || onlyExisting);
                operand = request.next();
            }
        }
        Database db = client.db();
        long expireAt = expiry.isAlternativeChosen() ? KEEP_EXPIRY : expiry.time(request, db.now());
        boolean allowed = (!(onlyNew || onlyExisting) || (db.lookUpForWrite(key) == null) == onlyNew)
                && (condition == null || condition.holds(db.lookUpStringForWrite(key), operand));
        if (returnOld) {
            client.reply().bulk(db.lookUpStringForRead(key));
        }
        if (allowed) {
            db.strings().put(key, value, expireAt, Event.SET);
            if (expireAt >= 0 || condition != null) {
                replayAsSet(client, key, value, expireAt);
            }
        }
        if (!returnOld && allowed) {
            client.reply().ok();
        } else if (!returnOld) {
            client.reply().nil();
        }
    }

    /** A condition may repeat the one before, but it may not follow another, or NX or XX. */
    private static ValueCondition nextCondition(Request request, @Nullable ValueCondition earlier, boolean excluded) {
        ValueCondition condition = ValueCondition.at(request);
        if (condition == null || excluded || (earlier != null && earlier != condition)) {
            throw CommandException.syntax();
        }
        request.next();
        return condition;
    }

    private static boolean findKeyOfSet(Request request, KeyFinder.Visitor visitor) {
        boolean returnsOld = false;
        boolean compares = false;
        for (int i = 3; i < request.count(); i++) {
            returnsOld |= request.get(i).is("GET");
            compares |= ValueCondition.isNamedBy(request.get(i));
        }
        visitor.visit(1, returnsOld ? EnumSet.of(RW, ACCESS, UPDATE) : EnumSet.of(compares ? RW : OW, UPDATE));
        return true;
    }

    private void msetex(Client client, Request request) {
        long keys = Numbers.toLong(request.next(), 1, Integer.MAX_VALUE, "ERR invalid numkeys value");
        if (2 * keys > request.remaining()) {
            throw new CommandException("ERR wrong number of key-value pairs");
        }
        int first = request.position();
        int end = first + 2 * (int) keys;
        boolean onlyNew = false;
        boolean onlyExisting = false;
        ExpiryOption expiry = msetexExpiry.reset();
        request.from(end);
        while (request.hasNext()) {
            if (!onlyExisting && request.accept("NX")) {
                onlyNew = true;
            } else if (!onlyNew && request.accept("XX")) {
                onlyExisting = true;
            } else {
                expiry.read(request);
            }
        }
        Database db = client.db();
        long expireAt = expiry.isAlternativeChosen() ? KEEP_EXPIRY : expiry.time(request, db.now());
        boolean allowed = true;
        for (int i = first; i < end && allowed && (onlyNew || onlyExisting); i += 2) {
            allowed = (db.lookUpForWrite(request.get(i)) == null) == onlyNew;
        }
        if (allowed) {
            putAll(client, request.words(first, end), expireAt);
        }
        client.reply().integer(allowed);
    }

    private static void putAll(Client client, List<Slice> pairs, long expireAt) {
        try (AtomicChange change = client.db().beginAtomicChangeIf(pairs.size() > 2)) {
            for (int i = 0; i < pairs.size(); i += 2) {
                client.db().strings().put(pairs.get(i), pairs.get(i + 1), expireAt, Event.SET);
            }
            change.complete();
        }
        for (int i = 0; i < pairs.size(); i += 2) {
            replayAsSet(client, pairs.get(i), pairs.get(i + 1), expireAt);
        }
    }
}
