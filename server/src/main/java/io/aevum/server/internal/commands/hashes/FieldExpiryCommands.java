package io.aevum.server.internal.commands.hashes;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;
import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.hashes.FieldOptions.Presence;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.ExpiryForm;
import io.aevum.server.internal.commands.support.FieldReplay;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.AtomicChange;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.hash.Hash;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands that give, read and take away the expiry times of a hash's fields, and HGETDEL. */
public final class FieldExpiryCommands {
    private static final String FIELDS = "<FIELDS numfields:int field ...>";
    private static final String TIMES = "EX seconds:int | PX milliseconds:int | EXAT unix-time-seconds:time"
            + " | PXAT unix-time-milliseconds:time";

    // What the replies say of one field.
    private static final int NO_SUCH_FIELD = -2;
    private static final int HAS_NO_TIME = -1;
    private static final int CONDITION_NOT_MET = 0;
    private static final int CHANGED = 1;
    private static final int DELETED = 2;

    private static final long MILLIS_PER_SECOND = 1000;

    private FieldExpiryCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("hash", AclCategory.HASH);
        addSetter(family, "hexpire", ExpiryForm.EX, "seconds:int", "Makes fields expire in some seconds.");
        addSetter(family, "hpexpire", ExpiryForm.PX, "milliseconds:int", "Makes fields expire in some milliseconds.");
        addSetter(
                family, "hexpireat", ExpiryForm.EXAT, "unix-time-seconds:time", "Makes fields expire at a Unix time.");
        addSetter(
                family,
                "hpexpireat",
                ExpiryForm.PXAT,
                "unix-time-milliseconds:time",
                "Makes fields expire at a Unix time in milliseconds.");
        addGetter(family, "httl", ExpiryForm.EX, "Returns the seconds that fields have left.");
        addGetter(family, "hpttl", ExpiryForm.PX, "Returns the milliseconds that fields have left.");
        addGetter(family, "hexpiretime", ExpiryForm.EXAT, "Returns the Unix times at which fields expire.");
        addGetter(
                family,
                "hpexpiretime",
                ExpiryForm.PXAT,
                "Returns the Unix times in milliseconds at which fields expire.");
        family.add("hpersist", -5, FieldExpiryCommands::hpersist)
                .flags(WRITE, FAST)
                .key(RW, UPDATE)
                .doc("7.4.0", "key " + FIELDS, "Takes away the expiry times of fields.");
        family.add("hgetex", -5, FieldExpiryCommands::hgetex)
                .flags(WRITE, FAST)
                .key(RW, ACCESS, UPDATE)
                .doc(
                        "8.0.0",
                        "key [" + TIMES + " | PERSIST] " + FIELDS,
                        "Returns fields' values and changes their expiry times.");
        family.add("hsetex", -6, FieldExpiryCommands::hsetex)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, UPDATE)
                .doc(
                        "8.0.0",
                        "key [FNX | FXX] [" + TIMES + " | KEEPTTL] <FIELDS numfields:int <field value> ...>",
                        "Sets fields together with their expiry times.");
        family.add("hgetdel", -5, FieldExpiryCommands::hgetdel)
                .flags(WRITE, FAST)
                .key(RW, ACCESS, DELETE)
                .doc("8.0.0", "key " + FIELDS, "Returns fields' values and deletes the fields.");
    }

    private static void addSetter(
            CommandRegistry.Family family, String name, ExpiryForm form, String time, String summary) {
        family.add(name, -6, (client, request) -> expire(client, request, name, form))
                .flags(WRITE, FAST)
                .key(RW, UPDATE)
                .doc("7.4.0", "key " + time + " [NX | XX | GT | LT] " + FIELDS, summary);
    }

    private static void addGetter(CommandRegistry.Family family, String name, ExpiryForm form, String summary) {
        family.add(name, -5, (client, request) -> replyTimes(client, request, form))
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .tips(isRelative(form) ? new String[] {CommandTips.VARIES} : new String[0])
                .doc("7.4.0", "key " + FIELDS, summary);
    }

    private static void expire(Client client, Request request, String name, ExpiryForm form) {
        Database db = client.db();
        Slice key = hashKey(client, request);
        FieldOptions options = FieldOptions.ofExpire(request, db, name, form);
        Hash hash = db.fieldExpiry().lookUpForWriteOrEmpty(key, options.words());
        db.fieldExpiry().allowExpiry(key, hash);
        boolean deletes = db.isPast(options.expireAt());
        List<Slice> changed = new ArrayList<>();
        List<Integer> outcomes = new ArrayList<>();
        try (AtomicChange change =
                db.beginAtomicChangeIf(!deletes && options.words().size() > 1)) {
            for (Slice field : options.words()) {
                long current = hash.expireAt(field);
                if (current == Hash.NO_FIELD) {
                    outcomes.add(NO_SUCH_FIELD);
                } else if (!options.allowsChangeOf(current)) {
                    outcomes.add(CONDITION_NOT_MET);
                } else {
                    retime(hash, field, options.expireAt(), deletes);
                    changed.add(field);
                    outcomes.add(deletes ? DELETED : CHANGED);
                }
            }
            change.complete();
        }
        commitTimes(client, key, hash, changed, options.expireAt());
        replyOutcomes(client, outcomes);
    }

    /** Seconds are rounded up, unlike a key's. */
    private static void replyTimes(Client client, Request request, ExpiryForm form) {
        Hash hash = client.db().lookUpForReadOrEmpty(request.get(1), Hash.CODEC);
        List<Slice> fields = FieldOptions.onlyFields(request);
        long origin = isRelative(form) ? client.db().now() : 0;
        long unit = form == ExpiryForm.EX || form == ExpiryForm.EXAT ? MILLIS_PER_SECOND : 1;
        client.reply().array(fields.size());
        for (Slice field : fields) {
            long time = hash.expireAt(field);
            if (time == Hash.NO_FIELD || time == NEVER) {
                client.reply().integer(time == NEVER ? HAS_NO_TIME : NO_SUCH_FIELD);
            } else {
                client.reply().integer((time - origin + unit - 1) / unit);
            }
        }
    }

    private static void hpersist(Client client, Request request) {
        Slice key = hashKey(client, request);
        List<Slice> fields = FieldOptions.onlyFields(request);
        Hash hash = client.db().fieldExpiry().lookUpForWriteOrEmpty(key, fields);
        List<Slice> changed = new ArrayList<>();
        List<Integer> outcomes = new ArrayList<>();
        for (Slice field : fields) {
            long current = hash.expireAt(field);
            if (current == Hash.NO_FIELD || current == NEVER) {
                outcomes.add(current == NEVER ? HAS_NO_TIME : NO_SUCH_FIELD);
            } else {
                hash.setExpireAt(field, NEVER);
                changed.add(field);
                outcomes.add(CHANGED);
            }
        }
        commitTimes(client, key, hash, changed, NEVER);
        replyOutcomes(client, outcomes);
    }

    private static void hgetex(Client client, Request request) {
        Database db = client.db();
        Slice key = hashKey(client, request);
        FieldOptions options = FieldOptions.ofGet(request, db);
        Hash hash = db.fieldExpiry().lookUpForWriteOrEmpty(key, options.words());
        long expireAt = options.expireAt();
        boolean persists = options.isAlternativeChosen();
        if (persists || expireAt != NEVER) {
            db.fieldExpiry().allowExpiry(key, hash);
        }
        List<Slice> changed = new ArrayList<>();
        List<@Nullable Slice> values = new ArrayList<>();
        boolean deletes = db.isPast(expireAt);
        try (AtomicChange change =
                db.beginAtomicChangeIf(!deletes && options.words().size() > 1)) {
            for (Slice field : options.words()) {
                Slice value = hash.getLasting(field);
                values.add(value);
                if (value != null && (persists ? hash.expireAt(field) != NEVER : expireAt != NEVER)) {
                    retime(hash, field, expireAt, deletes);
                    changed.add(field);
                }
            }
            change.complete();
        }
        commitTimes(client, key, hash, changed, expireAt);
        replyValues(client, values);
    }

    private static void hgetdel(Client client, Request request) {
        Slice key = hashKey(client, request);
        List<Slice> fields = FieldOptions.onlyFields(request);
        Hash hash = client.db().fieldExpiry().lookUpForWriteOrEmpty(key, fields);
        List<Slice> deleted = new ArrayList<>();
        List<@Nullable Slice> values = new ArrayList<>();
        for (Slice field : fields) {
            values.add(hash.getLasting(field));
            if (hash.remove(field)) {
                deleted.add(field);
            }
        }
        commitDeletion(client, key, hash, deleted);
        replyValues(client, values);
    }

    private static void hsetex(Client client, Request request) {
        Database db = client.db();
        Slice key = request.get(1);
        FieldOptions options = FieldOptions.ofSet(request, db);
        List<Slice> pairs = options.words();
        List<Slice> names = new FieldNames(pairs);
        Hash hash = db.fieldExpiry().lookUpForWriteOrEmpty(key, names);
        Presence presence = options.presence();
        if (presence != Presence.ANY
                && names.stream().anyMatch(name -> (hash.get(name) == null) == (presence == Presence.ALL))) {
            client.reply().integer(false);
            return;
        }
        long expireAt = options.expireAt();
        if (expireAt != NEVER) {
            db.fieldExpiry().allowExpiry(key, hash);
        }
        boolean keptAny = false;
        try (AtomicChange change = db.beginAtomicChangeIf(names.size() > 1)) {
            for (int i = 0; i < pairs.size(); i += 2) {
                long kept = options.isAlternativeChosen() ? hash.expireAtToKeep(pairs.get(i)) : NEVER;
                hash.put(pairs.get(i), pairs.get(i + 1), kept == NEVER ? expireAt : kept);
                keptAny |= kept != NEVER;
            }
            change.complete();
        }
        db.commit(key, hash, Event.HSET, names);
        if (db.isPast(expireAt)) {
            names.forEach(hash::remove);
            commitDeletion(client, key, hash, names);
        } else if (keptAny) {
            FieldReplay.assignmentKeepingTimes(client, key, pairs);
        } else {
            FieldReplay.assignment(client, key, pairs, expireAt);
            if (expireAt != NEVER) {
                db.announce(key, Event.HEXPIRE, names);
            }
        }
        client.reply().integer(true);
    }

    /** The key. These commands complain of its type before they complain of their other arguments. */
    private static Slice hashKey(Client client, Request request) {
        Type type = client.db().typeOf(request.get(1));
        if (type != null && type != Type.HASH) {
            throw CommandException.wrongType();
        }
        return request.get(1);
    }

    private static boolean isRelative(ExpiryForm form) {
        return form == ExpiryForm.EX || form == ExpiryForm.PX;
    }

    private static void retime(Hash hash, Slice field, long expireAt, boolean isPast) {
        if (isPast) {
            hash.remove(field);
        } else {
            hash.setExpireAt(field, expireAt);
        }
    }

    private static void commitTimes(Client client, Slice key, Hash hash, List<Slice> changed, long expireAt) {
        if (client.db().isPast(expireAt)) {
            commitDeletion(client, key, hash, changed);
        } else if (!changed.isEmpty()) {
            client.db().commit(key, hash, expireAt == NEVER ? Event.HPERSIST : Event.HEXPIRE, changed);
            FieldReplay.timeChange(client, key, changed, expireAt);
        }
    }

    private static void commitDeletion(Client client, Slice key, Hash hash, List<Slice> deleted) {
        if (!deleted.isEmpty()) {
            client.db().commit(key, hash, Event.HDEL, deleted);
            FieldReplay.deletion(client, key, deleted);
        }
    }

    private static void replyOutcomes(Client client, List<Integer> outcomes) {
        client.reply().array(outcomes.size());
        for (int outcome : outcomes) {
            client.reply().integer(outcome);
        }
    }

    private static void replyValues(Client client, List<@Nullable Slice> values) {
        client.reply().array(values.size());
        for (Slice value : values) {
            client.reply().bulk(value);
        }
    }
}
