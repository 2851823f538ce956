package io.aevum.server.internal.commands.connection;

import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.IN_SUBSCRIPTION;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NEVER_QUEUED;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_AUTH;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.List;

/** PING, ECHO, QUIT and RESET. */
public final class ConnectionCommands {
    private ConnectionCommands() {}

    public static void register(CommandRegistry registry, ClientRegistry clients) {
        CommandRegistry.Family family = registry.family("connection", AclCategory.CONNECTION);
        family.add("ping", -1, ConnectionCommands::ping)
                .flags(FAST, IN_SUBSCRIPTION)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("1.0.0", "[message]", "Checks that the server answers.");
        family.add("echo", 2, (client, request) -> client.reply().bulk(request.get(1)))
                .flags(LOADING, STALE, FAST)
                .doc("1.0.0", "message", "Returns its argument.");
        family.add("quit", -1, ConnectionCommands::quit)
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY, IN_SUBSCRIPTION, NEVER_QUEUED)
                .doc("1.0.0", "", "Closes the connection.");
        family.add("reset", 1, (client, request) -> reset(clients, client))
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY, IN_SUBSCRIPTION, NEVER_QUEUED)
                .doc("6.2.0", "", "Makes the connection as it was when new.");
    }

    private static void ping(Client client, Request request) {
        if (request.remaining() > 1) {
            throw CommandException.wrongArity("ping");
        }
        if (client.type() == ClientType.PUBSUB && !client.reply().isResp3()) {
            client.reply().array(List.of(Slice.of("pong"), request.hasNext() ? request.next() : new Slice()));
        } else if (request.hasNext()) {
            client.reply().bulk(request.next());
        } else {
            client.reply().pong();
        }
    }

    private static void quit(Client client, Request request) {
        client.reply().ok();
        client.connection().closeAfterReply();
    }

    private static void reset(ClientRegistry clients, Client client) {
        clients.reset(client);
        client.reply().status("RESET");
    }
}
