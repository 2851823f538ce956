package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.MAY_REPLICATE;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.keyspace.RawEncoding;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.hyperloglog.HyperLogLog;
import io.aevum.server.internal.structures.hyperloglog.Registers;
import java.util.function.Consumer;

/** Estimated counts of distinct elements. */
public final class HyperLogLogCommands {

    private static final int SELF_TEST_ELEMENTS = 1_000_000;
    /** Six standard errors. */
    private static final double SELF_TEST_TOLERANCE = 6 * 1.04 / Math.sqrt(Registers.COUNT);

    private final Config config;

    private HyperLogLogCommands(Config config) {
        this.config = config;
    }

    public static void register(CommandRegistry registry, Config config) {
        HyperLogLogCommands commands = new HyperLogLogCommands(config);
        CommandRegistry.Family family = registry.family("hyperloglog", AclCategory.HYPERLOGLOG);
        family.add("pfadd", -2, commands::pfadd)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .doc("2.8.9", "key [element ...]", "Adds elements to a HyperLogLog.");
        family.add("pfcount", -2, HyperLogLogCommands::pfcount)
                .flags(READONLY, MAY_REPLICATE)
                .keys(KeySpec.from(1, RW, ACCESS).withNotes("It may store its result in the value."))
                .doc("2.8.9", "key ...", "Estimates how many distinct elements some HyperLogLogs were given.");
        family.add("pfmerge", -2, commands::pfmerge)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, RW, ACCESS, INSERT), KeySpec.from(2, RO, ACCESS))
                .doc("2.8.9", "destkey:key [sourcekey:key ...]", "Adds HyperLogLogs to another.");
        family.add("pfdebug", 3, HyperLogLogCommands::pfdebug)
                .flags(WRITE, DENYOOM, ADMIN)
                .keys(KeySpec.at(2, RW, ACCESS))
                .doc("2.8.9", "subcommand key", "Shows the inside of a HyperLogLog, or makes it dense.");
        family.add("pfselftest", 1, commands::pfselftest)
                .flags(ADMIN)
                .doc("2.8.9", "", "Checks that both forms of HyperLogLog agree, and estimate well.");
    }

    private void pfadd(Client client, Request request) {
        Database db = client.db();
        Slice key = request.next();
        Slice string = db.lookUpStringForWrite(key);
        HyperLogLog sketch = string == null ? HyperLogLog.empty() : HyperLogLog.open(string);
        boolean changed;
        if (sketch.isDense()) {
            changed = skipToFirstChange(sketch, request);
            if (changed) {
                editDense(db, key, stored -> addRemaining(stored, request));
            }
        } else {
            changed = addToSparse(client, key, sketch, request) || string == null;
            if (changed) {
                sketch.markStale();
                save(db, key, sketch, Event.PFADD);
            } else {
                RawEncoding.impose(db, key);
            }
        }
        client.reply().integer(changed);
    }

    /** Like Redis, this keeps the elements that it added before it came upon corrupt registers. */
    private boolean addToSparse(Client client, Slice key, HyperLogLog sketch, Request request) {
        Database db = client.db();
        try {
            return addRemaining(sketch, request);
        } catch (CommandException corrupt) {
            if (!sketch.value().equals(db.lookUpStringForWrite(key))) {
                sketch.markStale();
                save(db, key, sketch, Event.UNHEARD);
                // The command itself would fail again, and so stop the log from loading.
                client.replayAs("SET", key, sketch.value(), "KEEPTTL");
            }
            throw corrupt;
        }
    }

    private static boolean skipToFirstChange(HyperLogLog dense, Request request) {
        while (request.hasNext() && !dense.isChangedBy(request.get(request.position()))) {
            request.next();
        }
        return request.hasNext();
    }

    private boolean addRemaining(HyperLogLog sketch, Request request) {
        long maxSparseLength = maxSparseLength();
        boolean changed = false;
        while (request.hasNext()) {
            changed |= sketch.add(request.next(), maxSparseLength);
        }
        return changed;
    }

    private static void pfcount(Client client, Request request) {
        Database db = client.db();
        if (request.remaining() == 1) {
            client.reply().integer(countAndCache(db, request.next()));
        } else {
            Registers union = new Registers();
            mergeRemaining(db, request, union);
            client.reply().integer(union.estimate());
        }
    }

    private static long countAndCache(Database db, Slice key) {
        Slice string = db.lookUpStringForRead(key);
        if (string == null) {
            return 0;
        }
        long cached = HyperLogLog.cachedEstimate(string);
        if (cached >= 0) {
            RawEncoding.impose(db, key);
            return cached;
        }
        long estimate = HyperLogLog.open(string).registers().estimate();
        db.strings().edit(key, 0, 0, stored -> HyperLogLog.cacheEstimate(stored, estimate), Event.COUNT_CACHED);
        return estimate;
    }

    private void pfmerge(Client client, Request request) {
        Database db = client.db();
        Registers union = new Registers();
        boolean anyDense = mergeRemaining(db, request, union);
        Slice key = request.get(1);
        Slice string = db.lookUpStringForWrite(key);
        HyperLogLog sketch = string == null ? HyperLogLog.empty() : HyperLogLog.open(string);
        if (sketch.isDense()) {
            editDense(db, key, stored -> stored.addAll(union, maxSparseLength()));
        } else {
            if (anyDense) {
                sketch.makeDense();
            }
            sketch.addAll(union, maxSparseLength());
            sketch.markStale();
            save(db, key, sketch, Event.PFADD);
        }
        client.reply().ok();
    }

    /** Merges the keys that are left in the request, and returns whether any of them is dense. */
    private static boolean mergeRemaining(Database db, Request request, Registers union) {
        boolean anyDense = false;
        while (request.hasNext()) {
            Slice string = db.lookUpStringForRead(request.next());
            if (string != null) {
                HyperLogLog sketch = HyperLogLog.open(string);
                sketch.mergeInto(union);
                anyDense |= sketch.isDense();
            }
        }
        return anyDense;
    }

    private static void pfdebug(Client client, Request request) {
        Slice subcommand = request.get(1);
        Slice key = request.get(2);
        Slice string = client.db().lookUpStringForWrite(key);
        if (string == null) {
            throw new CommandException("ERR The specified key does not exist");
        }
        HyperLogLog sketch = HyperLogLog.open(string);
        RawEncoding.impose(client.db(), key);
        Reply reply = client.reply();
        if (subcommand.is("ENCODING")) {
            reply.status(sketch.isDense() ? "dense" : "sparse");
        } else if (subcommand.is("DECODE")) {
            if (sketch.isDense()) {
                throw new CommandException("ERR HLL encoding is not sparse");
            }
            reply.bulk(sketch.describeRuns());
        } else if (subcommand.is("TODENSE")) {
            reply.integer(saveAsDense(client.db(), key, sketch));
        } else if (subcommand.is("GETREG")) {
            saveAsDense(client.db(), key, sketch);
            Registers registers = sketch.registers();
            reply.array(Registers.COUNT);
            for (int index = 0; index < Registers.COUNT; index++) {
                reply.integer(registers.get(index));
            }
        } else {
            throw new CommandException(
                    "ERR Unknown PFDEBUG subcommand '" + subcommand.excerpt(subcommand.length()) + "'");
        }
    }

    private static boolean saveAsDense(Database db, Slice key, HyperLogLog sketch) {
        boolean converted = sketch.makeDense();
        if (converted) {
            save(db, key, sketch, Event.UNHEARD);
        }
        return converted;
    }

    private void pfselftest(Client client, Request request) {
        HyperLogLog growing = HyperLogLog.empty();
        HyperLogLog dense = HyperLogLog.empty();
        dense.makeDense();
        int added = 0;
        for (int size = 1; size <= SELF_TEST_ELEMENTS; size *= 10) {
            for (; added < size; added++) {
                Slice element = Slice.of(Integer.toString(added));
                growing.add(element, maxSparseLength());
                dense.add(element, maxSparseLength());
            }
            long estimate = dense.registers().estimate();
            if (estimate != growing.registers().estimate()) {
                throw new CommandException("TESTFAILED the two forms disagree at " + size + " elements");
            }
            if (Math.abs(estimate - size) > Math.ceil(size * SELF_TEST_TOLERANCE)) {
                throw new CommandException("TESTFAILED " + size + " elements were estimated as " + estimate);
            }
        }
        client.reply().ok();
    }

    /** Changes the registers of a dense sketch where they are stored. */
    private static void editDense(Database db, Slice key, Consumer<HyperLogLog> change) {
        Consumer<Slice> editor = string -> {
            HyperLogLog stored = HyperLogLog.open(string);
            change.accept(stored);
            stored.markStale();
        };
        db.strings().edit(key, 0, 0, editor, Event.PFADD);
    }

    /** Stores a sketch that is a copy, over the old bytes unless joined runs have made it shorter. */
    private static void save(Database db, Slice key, HyperLogLog sketch, Event event) {
        Slice old = db.lookUpStringForWrite(key);
        if (old != null && old.length() > sketch.value().length()) {
            db.strings().put(key, sketch.value(), Database.KEEP_EXPIRY, event);
            RawEncoding.impose(db, key);
        } else {
            db.strings().write(key, 0, sketch.value(), event);
        }
    }

    private long maxSparseLength() {
        return config.get(Settings.HLL_SPARSE_MAX_BYTES);
    }
}
