package io.aevum.server.internal.commands.cluster;

import static io.aevum.server.internal.commands.cluster.ClusterCommands.refusal;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import java.util.List;

/** The ordinary commands that a cluster refuses: it has only database 0, and it arranges its replicas itself. */
public final class RestrictedCommands {
    private RestrictedCommands() {}

    public static void install(CommandRegistry registry) {
        registry.replace("select", RestrictedCommands::select);
        registry.replace("move", refusal("ERR MOVE is not allowed in cluster mode"));
        registry.replace("swapdb", refusal("ERR SWAPDB is not allowed in cluster mode"));
        for (String name : List.of("replicaof", "slaveof")) {
            registry.replace(name, refusal("ERR REPLICAOF not allowed in cluster mode."));
        }
        registry.replace(
                "failover", refusal("ERR FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER command instead."));
    }

    private static void select(Client client, Request request) {
        if (Numbers.toInt(request.next()) != 0) {
            throw new CommandException("ERR SELECT is not allowed in cluster mode");
        }
        client.reply().ok();
    }
}
