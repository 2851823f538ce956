package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RM;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.ScanOptions;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Finding, deleting and renaming keys of any type. */
public final class KeyCommands {
    private KeyCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("generic", AclCategory.KEYSPACE);
        family.add("del", -2, KeyCommands::del)
                .flags(WRITE)
                .keys(KeySpec.from(1, RM, DELETE))
                .tips(CommandTips.TO_EACH_KEYS_SHARD, CommandTips.SUM)
                .doc("1.0.0", "key ...", "Deletes keys.");
        family.add("unlink", -2, KeyCommands::del)
                .flags(WRITE, FAST)
                .keys(KeySpec.from(1, RM, DELETE))
                .tips(CommandTips.TO_EACH_KEYS_SHARD, CommandTips.SUM)
                .doc("4.0.0", "key ...", "The same as DEL, which leaves the freeing to the collector too.");
        family.add("touch", -2, (client, request) -> count(client, request, Database::lookUpForRead))
                .flags(READONLY, FAST)
                .keys(KeySpec.from(1, RO))
                .tips(CommandTips.TO_EACH_KEYS_SHARD, CommandTips.SUM)
                .doc("3.2.1", "key ...", "Marks keys as used, and counts those that exist.");
        family.add("exists", -2, (client, request) -> count(client, request, Database::peek))
                .flags(READONLY, FAST)
                .keys(KeySpec.from(1, RO))
                .tips(CommandTips.TO_EACH_KEYS_SHARD, CommandTips.SUM)
                .doc("1.0.0", "key ...", "Counts how many of the keys exist.");
        family.add("type", 2, KeyCommands::type)
                .flags(READONLY, FAST)
                .key(RO)
                .doc("1.0.0", "key", "Returns the type of a key's value.");
        family.add("rename", 3, KeyCommands::rename)
                .flags(WRITE)
                .keys(KeySpec.at(1, RW, ACCESS, DELETE), KeySpec.at(2, OW, UPDATE))
                .doc("1.0.0", "key newkey:key", "Renames a key.");
        family.add("renamenx", 3, KeyCommands::renamenx)
                .flags(WRITE, FAST)
                .keys(KeySpec.at(1, RW, ACCESS, DELETE), KeySpec.at(2, OW, INSERT))
                .doc("1.0.0", "key newkey:key", "Renames a key unless the new name is taken.");
        family.add("keys", 2, KeyCommands::keys)
                .flags(READONLY)
                .in(AclCategory.DANGEROUS)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.UNORDERED)
                .doc("1.0.0", "pattern:pattern", "Returns every key that matches a pattern.");
        family.add("scan", -2, KeyCommands::scan)
                .flags(READONLY)
                .tips(CommandTips.VARIES, CommandTips.SPECIAL_REQUEST, CommandTips.SPECIAL_RESPONSE)
                .doc(
                        "2.8.0",
                        "cursor:int [MATCH pattern:pattern] [COUNT count:int] [TYPE type]",
                        "Walks the keys, a few at a time.");
        family.add(
                        "randomkey",
                        1,
                        (client, request) -> client.reply().bulk(client.db().randomKey()))
                .flags(READONLY)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.SPECIAL_RESPONSE, CommandTips.VARIES)
                .doc("1.0.0", "", "Returns a key picked at random.");
    }

    private static void del(Client client, Request request) {
        int deleted = 0;
        while (request.hasNext()) {
            deleted += client.db().delete(request.next()) ? 1 : 0;
        }
        client.reply().integer(deleted);
    }

    private static void count(Client client, Request request, BiFunction<Database, Slice, @Nullable Entry> lookUp) {
        int found = 0;
        while (request.hasNext()) {
            found += lookUp.apply(client.db(), request.next()) == null ? 0 : 1;
        }
        client.reply().integer(found);
    }

    private static void type(Client client, Request request) {
        Entry entry = client.db().peek(request.get(1));
        client.reply().status(entry == null ? "none" : entry.type().label());
    }

    private static void rename(Client client, Request request) {
        rename(client.db(), request.get(1), request.get(2), true);
        client.reply().ok();
    }

    private static void renamenx(Client client, Request request) {
        client.reply().integer(rename(client.db(), request.get(1), request.get(2), false));
    }

    private static boolean rename(Database db, Slice from, Slice to, boolean replace) {
        if (db.lookUpForWrite(from) == null) {
            throw CommandException.noSuchKey();
        }
        if (from.equals(to) || (!replace && db.lookUpForWrite(to) != null)) {
            return false;
        }
        db.transfers().move(from, db, to);
        return true;
    }

    private static void keys(Client client, Request request) {
        Slice pattern = request.get(1);
        List<Slice> found = new ArrayList<>();
        client.db().forEach(entry -> {
            Slice key = entry.key();
            if (Glob.matchesEverything(pattern) || Glob.matches(pattern, key)) {
                found.add(key);
            }
        });
        client.reply().array(found);
    }

    private static void scan(Client client, Request request) {
        long cursor = ScanOptions.parseCursor(request.next(), client.reply());
        ScanOptions options = ScanOptions.parse(request, null);
        Slice type = options.type();
        List<Slice> found = new ArrayList<>();
        long next = client.db().scan(cursor, options.count(), entry -> {
            Slice key = entry.key();
            if (options.matches(key) && (type == null || type.is(entry.type().label()))) {
                found.add(key);
            }
        });
        ScanOptions.reply(client.reply(), next, found);
    }
}
