package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_ASYNC_LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;

/** The commands of cluster mode and modules, as a server with neither answers them. */
public final class ClusterAndModuleCommands {
    private static final String NO_CLUSTER = "ERR This instance has cluster support disabled";
    private static final String NEEDS_CLUSTER = "Is refused, because there is no cluster mode.";
    private static final String NEEDS_MODULES = "Is refused, because there are no modules.";

    private ClusterAndModuleCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family connection = registry.family("cluster", AclCategory.CONNECTION);
        refuse(connection, "asking", 1, "3.0.0", FAST);
        connection.add("readonly", 1, (client, request) -> setReadsFromReplica(client, true))
                .flags(LOADING, STALE, FAST)
                .doc("3.0.0", "", "Has a replica serve this connection's reads instead of redirecting them.");
        connection.add("readwrite", 1, (client, request) -> setReadsFromReplica(client, false))
                .flags(LOADING, STALE, FAST)
                .doc("3.0.0", "", "Undoes READONLY.");
        registerCluster(registry.family("cluster"));
        registerModule(registry);
    }

    /** Outside a cluster, only a client that has sent CLIENT CAPA redirect is ever redirected. */
    private static void setReadsFromReplica(Client client, boolean reads) {
        if (!client.followsRedirects()) {
            throw new CommandException(NO_CLUSTER);
        }
        client.setReadsFromReplica(reads);
        client.reply().ok();
    }

    /** Every subcommand is declared, because errors and ACL rules name them. */
    private static void registerCluster(CommandRegistry.Family family) {
        CommandFlag[] changes = {ADMIN, STALE, NO_ASYNC_LOADING};
        refuse(family, "cluster", -2, "3.0.0");
        refuse(family, "cluster|addslots", -3, "3.0.0", changes);
        refuse(family, "cluster|addslotsrange", -4, "7.0.0", changes);
        refuse(family, "cluster|bumpepoch", 2, "3.0.0", changes).tips(CommandTips.VARIES);
        refuse(family, "cluster|count-failure-reports", 3, "3.0.0", ADMIN, STALE)
                .tips(CommandTips.VARIES);
        refuse(family, "cluster|countkeysinslot", 3, "3.0.0", STALE);
        refuse(family, "cluster|delslots", -3, "3.0.0", changes);
        refuse(family, "cluster|delslotsrange", -4, "7.0.0", changes);
        refuse(family, "cluster|failover", -2, "3.0.0", changes);
        refuse(family, "cluster|flushslots", 2, "3.0.0", changes);
        refuse(family, "cluster|forget", 3, "3.0.0", changes);
        refuse(family, "cluster|getkeysinslot", 4, "3.0.0", STALE).tips(CommandTips.VARIES);
        refuse(family, "cluster|help", 2, "5.0.0", LOADING, STALE);
        refuse(family, "cluster|info", 2, "3.0.0", STALE).tips(CommandTips.VARIES);
        refuse(family, "cluster|keyslot", 3, "3.0.0", STALE);
        refuse(family, "cluster|links", 2, "7.0.0", STALE).tips(CommandTips.VARIES);
        refuse(family, "cluster|meet", -4, "3.0.0", changes);
        refuse(family, "cluster|myid", 2, "3.0.0", STALE);
        refuse(family, "cluster|nodes", 2, "3.0.0", STALE).tips(CommandTips.VARIES);
        refuse(family, "cluster|replicas", 3, "5.0.0", ADMIN, STALE).tips(CommandTips.VARIES);
        refuse(family, "cluster|replicate", 3, "3.0.0", changes);
        refuse(family, "cluster|reset", -2, "3.0.0", ADMIN, NOSCRIPT, STALE);
        refuse(family, "cluster|saveconfig", 2, "3.0.0", changes);
        refuse(family, "cluster|set-config-epoch", 3, "3.0.0", changes);
        refuse(family, "cluster|setslot", -4, "3.0.0", changes);
        refuse(family, "cluster|shards", 2, "7.0.0", STALE).tips(CommandTips.VARIES);
        refuse(family, "cluster|slaves", 3, "3.0.0", ADMIN, STALE).tips(CommandTips.VARIES);
        refuse(family, "cluster|slots", 2, "3.0.0", STALE).tips(CommandTips.VARIES);
    }

    private static void registerModule(CommandRegistry registry) {
        CommandHandler refusal = (client, request) -> {
            throw DebugCommand.notAllowed("MODULE");
        };
        CommandRegistry.Family family = registry.family("server");
        family.add("module", -2, refusal).doc("4.0.0", "", "Works with modules, of which there are none.");
        Subcommands.addHelp(registry, family, "module", "5.0.0");
        family.add("module|list", 2, (client, request) -> client.reply().array(0))
                .flags(ADMIN, NOSCRIPT)
                .tips(CommandTips.UNORDERED)
                .doc("4.0.0", "", "Returns an empty list.");
        family.add("module|load", -3, refusal)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("4.0.0", "", NEEDS_MODULES);
        family.add("module|loadex", -3, refusal)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("7.0.0", "", NEEDS_MODULES);
        family.add("module|unload", 3, refusal)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("4.0.0", "", NEEDS_MODULES);
    }

    private static Command refuse(
            CommandRegistry.Family family, String name, int arity, String since, CommandFlag... flags) {
        Command command = family.add(name, arity, (client, request) -> {
            throw new CommandException(NO_CLUSTER);
        });
        command.flags(flags).doc(since, "", NEEDS_CLUSTER);
        return command;
    }
}
