package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;

/** Taking keys from one name or database to another. */
public final class KeyTransferCommands {
    private final Keyspace keyspace;

    public KeyTransferCommands(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("generic", AclCategory.KEYSPACE);
        family.add("copy", -3, this::copy)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, RO, ACCESS), KeySpec.at(2, OW, UPDATE))
                .doc("6.2.0", "source:key destination:key [DB destination-db:int] [REPLACE]", "Copies a key.");
        family.add("move", 3, this::move)
                .flags(WRITE, FAST)
                .key(RW, ACCESS, UPDATE)
                .doc("1.0.0", "key db:int", "Moves a key to another database.");
        registry.family("server", AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                .add("swapdb", 3, this::swapdb)
                .flags(WRITE, FAST)
                .doc("4.0.0", "index1:int index2:int", "Trades the contents of two databases.");
    }

    private void copy(Client client, Request request) {
        Slice source = request.next();
        Slice destination = request.next();
        Database target = client.db();
        boolean replace = false;
        while (request.hasNext()) {
            if (request.accept("REPLACE")) {
                replace = true;
            } else if (request.accept("DB", 1)) {
                target = keyspace.database(Numbers.toInt(request.next()));
            } else {
                throw CommandException.syntax();
            }
        }
        refuseIf(target.equals(client.db()) && source.equals(destination));
        boolean allowed =
                client.db().lookUpForRead(source) != null && (replace || target.lookUpForWrite(destination) == null);
        if (allowed) {
            client.db().transfers().copy(source, target, destination);
        }
        client.reply().integer(allowed);
    }

    private void move(Client client, Request request) {
        Slice key = request.next();
        Database target = keyspace.database(Numbers.toInt(request.next()));
        refuseIf(target.equals(client.db()));
        boolean allowed = client.db().lookUpForWrite(key) != null && target.lookUpForWrite(key) == null;
        if (allowed) {
            client.db().transfers().move(key, target, key);
        }
        client.reply().integer(allowed);
    }

    private void swapdb(Client client, Request request) {
        int first = (int)
                Numbers.toLong(request.next(), Integer.MIN_VALUE, Integer.MAX_VALUE, "ERR invalid first DB index");
        int second = (int)
                Numbers.toLong(request.next(), Integer.MIN_VALUE, Integer.MAX_VALUE, "ERR invalid second DB index");
        keyspace.swap(keyspace.database(first), keyspace.database(second));
        client.reply().ok();
    }

    private static void refuseIf(boolean isSame) {
        if (isSame) {
            throw new CommandException("ERR source and destination objects are the same");
        }
    }
}
