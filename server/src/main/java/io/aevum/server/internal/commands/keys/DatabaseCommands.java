package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import java.util.List;

/** Commands on whole databases. */
public final class DatabaseCommands {
    private final Keyspace keyspace;

    public DatabaseCommands(Keyspace keyspace) {
        this.keyspace = keyspace;
    }

    public void register(CommandRegistry registry) {
        registry.family("connection", AclCategory.CONNECTION)
                .add("select", 2, this::select)
                .flags(LOADING, STALE, FAST)
                .doc("1.0.0", "index:int", "Chooses the database that this connection works on.");
        CommandRegistry.Family family = registry.family("server", AclCategory.KEYSPACE);
        family.add(
                        "dbsize",
                        1,
                        (client, request) -> client.reply().integer(client.db().size()))
                .flags(READONLY, FAST)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.SUM)
                .doc("1.0.0", "", "Counts the keys in the database.");
        family.add("flushdb", -1, (client, request) -> flush(client, request, List.of(client.db())))
                .flags(WRITE)
                .in(AclCategory.DANGEROUS)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("1.0.0", "[ASYNC | SYNC]", "Deletes every key in the database.");
        family.add("flushall", -1, (client, request) -> flush(client, request, keyspace.databases()))
                .flags(WRITE)
                .in(AclCategory.DANGEROUS)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("1.0.0", "[ASYNC | SYNC]", "Deletes every key in every database.");
    }

    private void select(Client client, Request request) {
        client.select(keyspace.database(Numbers.toInt(request.get(1))));
        client.reply().ok();
    }

    /** Both modes are the same here: the keys go at once, and the collector frees them. */
    private void flush(Client client, Request request, List<Database> databases) {
        if (!request.accept("ASYNC")) {
            request.accept("SYNC");
        }
        request.expectEnd();
        keyspace.flush(databases);
        client.reply().ok();
    }
}
