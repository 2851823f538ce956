package io.aevum.server.internal.commands.cluster;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_ASYNC_LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;
import static io.aevum.server.internal.commands.support.CommandTips.TO_ALL_SHARDS;
import static io.aevum.server.internal.commands.support.CommandTips.VARIES;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.cluster.HashSlots;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;

/**
 * Declares the commands of cluster mode. They are there without it too, because errors and ACL rules name them, so each
 * is declared as refused. In cluster mode the other classes of this package replace the handlers.
 */
public final class ClusterCommands {
    /** How much of a client's word an error repeats. */
    static final int MAX_WORD_SHOWN = 128;

    private static final String NO_CLUSTER = "ERR This instance has cluster support disabled";
    private static final String SLOTS = "slot:int ...";
    private static final String RANGES = "<start-slot:int end-slot:int> ...";
    private static final String KEEPS_SLOTS = "Is refused, because the only node owns every slot.";
    private static final String NEEDS_NODE = "Is refused, because it needs a second node.";

    private ClusterCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family connection = registry.family("cluster", AclCategory.CONNECTION);
        add(connection, "asking", 1, FAST).doc("3.0.0", "", "Follows an ASK redirection, which one node never sends.");
        connection
                .add("readonly", 1, (client, request) -> setReadsFromReplica(client, true))
                .flags(LOADING, STALE, FAST)
                .doc("3.0.0", "", "Has a replica serve this connection's reads instead of redirecting them.");
        connection
                .add("readwrite", 1, (client, request) -> setReadsFromReplica(client, false))
                .flags(LOADING, STALE, FAST)
                .doc("3.0.0", "", "Undoes READONLY.");

        CommandRegistry.Family family = registry.family("cluster");
        add(family, "cluster", -2).doc("3.0.0", "", "Describes and sets up the cluster.");
        add(family, "cluster|help", 2, LOADING, STALE).doc("5.0.0", "", "Lists the subcommands.");
        declareTopology(family);
        declareKeys(family);
        declareSetUp(family);
    }

    /** Outside a cluster, only a client that has sent CLIENT CAPA redirect is ever redirected. */
    private static void setReadsFromReplica(Client client, boolean reads) {
        if (!client.followsRedirects()) {
            throw new CommandException(NO_CLUSTER);
        }
        client.setReadsFromReplica(reads);
        client.reply().ok();
    }

    private static void declareTopology(CommandRegistry.Family family) {
        add(family, "cluster|info", 2, LOADING, STALE).tips(VARIES).doc("3.0.0", "", "Returns the cluster's state.");
        add(family, "cluster|myid", 2, LOADING, STALE).doc("3.0.0", "", "Returns the node's id.");
        add(family, "cluster|myshardid", 2, LOADING, STALE)
                .tips(VARIES)
                .doc("7.2.0", "", "Returns the id of the node's shard.");
        add(family, "cluster|nodes", 2, LOADING, STALE).tips(VARIES).doc("3.0.0", "", "Describes each node in a line.");
        add(family, "cluster|slots", 2, LOADING, STALE)
                .tips(VARIES)
                .doc("3.0.0", "", "Returns each range of slots with its nodes.");
        add(family, "cluster|shards", 2, LOADING, STALE)
                .tips(VARIES)
                .doc("7.0.0", "", "Returns each shard with its slots and nodes.");
        add(family, "cluster|links", 2, LOADING, STALE)
                .tips(VARIES)
                .doc("7.0.0", "", "Lists the links to other nodes, of which there are none.");
        add(family, "cluster|replicas", 3, ADMIN, LOADING, STALE)
                .tips(VARIES)
                .doc("5.0.0", "node-id", "Lists a node's replicas in the cluster, of which there are none.");
        add(family, "cluster|slaves", 3, ADMIN, LOADING, STALE)
                .tips(VARIES)
                .doc("3.0.0", "node-id", "Is the old name of CLUSTER REPLICAS.");
        add(family, "cluster|count-failure-reports", 3, ADMIN, LOADING, STALE)
                .tips(VARIES)
                .doc("3.0.0", "node-id", "Counts the other nodes that take a node for failed.");
    }

    private static void declareKeys(CommandRegistry.Family family) {
        add(family, "cluster|keyslot", 3, LOADING, STALE).doc("3.0.0", "name", "Returns the slot of a key.");
        add(family, "cluster|countkeysinslot", 3, STALE).doc("3.0.0", "slot:int", "Counts the keys in a slot.");
        add(family, "cluster|getkeysinslot", 4, STALE)
                .tips(VARIES)
                .doc("3.0.0", "slot:int count:int", "Returns keys of a slot.");
        add(family, "cluster|slot-stats", -4, LOADING, STALE)
                .tips(VARIES, TO_ALL_SHARDS)
                .doc(
                        "8.2.0",
                        "<SLOTSRANGE start-slot:int end-slot:int | ORDERBY metric [LIMIT limit:int] [ASC | DESC]>",
                        "Returns the number of keys in each of some slots.");
    }

    private static void declareSetUp(CommandRegistry.Family family) {
        CommandFlag[] changes = {ADMIN, STALE, NO_ASYNC_LOADING};
        add(family, "cluster|addslots", -3, changes).doc("3.0.0", SLOTS, "Confirms that the node owns slots.");
        add(family, "cluster|addslotsrange", -4, changes)
                .doc("7.0.0", RANGES, "Confirms that the node owns ranges of slots.");
        add(family, "cluster|setslot", -4, changes)
                .doc("3.0.0", "slot:int <NODE node-id | STABLE>", "Confirms that the node owns a slot.");
        add(family, "cluster|meet", -4, changes)
                .doc("3.0.0", "ip port:int [cluster-bus-port:int]", "Is refused for any address but the node's own.");
        add(family, "cluster|bumpepoch", 2, changes)
                .tips(VARIES)
                .doc("3.0.0", "", "Gives the node its first configuration epoch.");
        add(family, "cluster|set-config-epoch", 3, changes)
                .doc("3.0.0", "config-epoch:int", "Sets the configuration epoch of a new node.");
        add(family, "cluster|saveconfig", 2, changes).doc("3.0.0", "", "Writes the cluster-config-file again.");
        add(family, "cluster|reset", -2, ADMIN, NOSCRIPT, STALE)
                .doc("3.0.0", "[HARD | SOFT]", "Checks that the node is empty, and with HARD gives it a new id.");
        add(family, "cluster|delslots", -3, changes).doc("3.0.0", SLOTS, KEEPS_SLOTS);
        add(family, "cluster|delslotsrange", -4, changes).doc("7.0.0", RANGES, KEEPS_SLOTS);
        add(family, "cluster|flushslots", 2, changes).doc("3.0.0", "", KEEPS_SLOTS);
        add(family, "cluster|failover", -2, changes).doc("3.0.0", "[FORCE | TAKEOVER]", NEEDS_NODE);
        add(family, "cluster|forget", 3, changes).doc("3.0.0", "node-id", NEEDS_NODE);
        add(family, "cluster|replicate", 3, changes).doc("3.0.0", "node-id", NEEDS_NODE);
    }

    private static Command add(CommandRegistry.Family family, String name, int arity, CommandFlag... flags) {
        return family.add(name, arity, refusal(NO_CLUSTER)).flags(flags);
    }

    static CommandHandler refusal(String error) {
        return (client, request) -> {
            throw new CommandException(error);
        };
    }

    /** Reads a slot's number as the commands that set up a cluster do. */
    static int toSlot(Slice word) {
        return (int) Numbers.toLong(word, 0, HashSlots.COUNT - 1, "ERR Invalid or out of range slot");
    }
}
