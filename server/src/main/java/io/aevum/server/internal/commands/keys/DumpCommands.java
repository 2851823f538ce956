package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;
import static io.aevum.server.internal.keyspace.Database.NOT_GIVEN;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.ExpiryForm;
import io.aevum.server.internal.commands.support.FieldReplay;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.DecodedValue;
import io.aevum.server.internal.rdb.DumpPayloads;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.hash.Hash;
import java.io.IOException;

/** DUMP and RESTORE: one value in the format of a snapshot. */
public final class DumpCommands {
    private static final int MAX_FREQUENCY = 255;
    private static final String RESTORE_SYNTAX =
            "key ttl:int serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds:int] [FREQ frequency:int]";

    private final Config config;

    private record Options(boolean replace, ExpiryForm form, long idleSeconds, long frequency) {
        static Options parse(Request request) {
            boolean replace = false;
            ExpiryForm form = ExpiryForm.PX;
            long idleSeconds = NOT_GIVEN;
            long frequency = NOT_GIVEN;
            while (request.hasNext()) {
                if (request.accept("REPLACE")) {
                    replace = true;
                } else if (request.accept("ABSTTL")) {
                    form = ExpiryForm.PXAT;
                } else if (frequency == NOT_GIVEN && request.accept("IDLETIME", 1)) {
                    idleSeconds = within(request.nextLong(), Long.MAX_VALUE, "IDLETIME value, must be >= 0");
                } else if (idleSeconds == NOT_GIVEN && request.accept("FREQ", 1)) {
                    frequency = within(request.nextLong(), MAX_FREQUENCY, "FREQ value, must be >= 0 and <= 255");
                } else {
                    throw CommandException.syntax();
                }
            }
            return new Options(replace, form, idleSeconds, frequency);
        }
    }

    public DumpCommands(Config config) {
        this.config = config;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("generic", AclCategory.KEYSPACE);
        family.add("dump", 2, this::dump)
                .flags(READONLY)
                .key(RO, ACCESS)
                .tips(CommandTips.VARIES)
                .doc("2.6.0", "key", "Returns a value in the form that RESTORE takes.");
        declareRestore(family, "restore").doc("2.6.0", RESTORE_SYNTAX, "Makes a key from what DUMP returned.");
        declareRestore(registry.family("server", AclCategory.KEYSPACE), "restore-asking")
                .flags(CommandFlag.ASKING)
                .doc("3.0.0", RESTORE_SYNTAX, "Is RESTORE, as a cluster's node sends it during MIGRATE.");
    }

    private Command declareRestore(CommandRegistry.Family family, String name) {
        return family.add(name, -4, this::restore)
                .flags(WRITE, DENYOOM)
                .in(AclCategory.DANGEROUS)
                .key(OW, UPDATE);
    }

    public static void requireIntact(Slice payload) {
        if (!DumpPayloads.isIntact(payload)) {
            throw new CommandException("ERR DUMP payload version or checksum are wrong");
        }
    }

    private void dump(Client client, Request request) {
        Entry entry = client.db().lookUpForRead(request.next());
        client.reply().bulk(entry == null ? null : DumpPayloads.of(entry, config));
    }

    private void restore(Client client, Request request) {
        Options options = Options.parse(request.from(4));
        Slice key = request.get(1);
        Slice payload = request.get(3);
        Database db = client.db();
        if (!options.replace && db.lookUpForWrite(key) != null) {
            throw new CommandException("BUSYKEY Target key name already exists.");
        }
        long ttl = within(request.getLong(2), Long.MAX_VALUE, "TTL value, must be >= 0");
        DecodedValue value = decode(payload, db);
        long expireAt = ttl == 0 ? Database.NO_EXPIRY : options.form.toTime(ttl, db.now(), "restore");
        if (ttl == 0 || !db.isPast(expireAt)) {
            db.transfers()
                    .restore(key, value.string(), value.collection(), expireAt, options.idleSeconds, options.frequency);
            if (client.isReplayed()) {
                replay(client, key, Math.max(expireAt, 0), payload);
            }
        } else if (db.delete(key)) {
            client.replayAs("DEL", key);
        }
        client.reply().ok();
    }

    /** Redis and Valkey refuse each other's newer payloads, so the replicas get the value in the oldest format. */
    private void replay(Client client, Slice key, long expireAt, Slice payload) {
        Entry entry = client.db().stored(key);
        if (entry.feature() == StoredFeature.FIELD_EXPIRY) {
            Hash hash = entry.value(Hash.CODEC);
            client.replayAs("RESTORE", key, expireAt, DumpPayloads.withoutTimes(hash, config), "REPLACE", "ABSTTL");
            FieldReplay.timesOf(client, key, hash);
        } else {
            Slice portable = DumpPayloads.isPortable(payload) ? payload : DumpPayloads.of(entry, config);
            client.replayAs("RESTORE", key, expireAt, portable, "REPLACE", "ABSTTL");
        }
    }

    private static DecodedValue decode(Slice payload, Database db) {
        requireIntact(payload);
        try {
            return DumpPayloads.read(payload, db.valueStore());
        } catch (IOException e) {
            boolean isSound = e instanceof CorruptDataException corrupt && corrupt.isUnsupported();
            throw new CommandException("ERR Bad data format" + (isSound ? ": " + e.getMessage() : ""));
        }
    }

    private static long within(long value, long max, String problem) {
        if (value < 0 || value > max) {
            throw new CommandException("ERR Invalid " + problem);
        }
        return value;
    }
}
