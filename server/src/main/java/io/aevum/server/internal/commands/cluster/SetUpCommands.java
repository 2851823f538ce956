package io.aevum.server.internal.commands.cluster;

import static io.aevum.server.internal.commands.cluster.ClusterCommands.refusal;
import static io.aevum.server.internal.commands.cluster.ClusterCommands.toSlot;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.cluster.ClusterNode;
import io.aevum.server.internal.cluster.HashSlots;
import io.aevum.server.internal.cluster.NodeAddress;
import io.aevum.server.internal.cluster.NodeIdentity;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;

/**
 * The commands that build a cluster. The node owns every slot from the start, so a command that asks for just that
 * succeeds, and scripts that set up a one-node Redis keep working. One that asks for anything else is refused by name.
 */
public final class SetUpCommands {
    private final Config config;
    private final ClusterNode node;

    public SetUpCommands(Config config, ClusterNode node) {
        this.config = config;
        this.node = node;
    }

    public void install(CommandRegistry registry) {
        registry.replace("cluster|addslots", (client, request) -> addSlots(client, request, 1));
        registry.replace("cluster|addslotsrange", (client, request) -> addSlots(client, request, 2));
        registry.replace("cluster|setslot", this::setSlot);
        registry.replace("cluster|meet", this::meet);
        registry.replace("cluster|bumpepoch", this::bumpEpoch);
        registry.replace("cluster|set-config-epoch", this::setConfigEpoch);
        registry.replace("cluster|saveconfig", this::saveConfig);
        registry.replace("cluster|reset", this::reset);
        for (String word : List.of("DELSLOTS", "DELSLOTSRANGE", "FLUSHSLOTS", "FAILOVER", "FORGET", "REPLICATE")) {
            registry.replace("cluster|" + word.toLowerCase(Locale.ROOT), refusal(needsSecondNode(word)));
        }
    }

    private static String needsSecondNode(String subcommand) {
        return "ERR CLUSTER " + subcommand + " needs a second node, but Aevum is a cluster of one that owns every slot";
    }

    /** Each range is given by one word, or by two. */
    private static void addSlots(Client client, Request request, int wordsInRange) {
        if (request.remaining() % wordsInRange != 0) {
            throw CommandException.wrongArity("cluster|addslotsrange");
        }
        BitSet named = new BitSet(HashSlots.COUNT);
        while (request.hasNext()) {
            int first = toSlot(request.next());
            int last = wordsInRange == 1 ? first : toSlot(request.next());
            if (first > last) {
                throw new CommandException(
                        "ERR start slot number " + first + " is greater than end slot number " + last);
            }
            int repeated = named.nextSetBit(first);
            if (repeated >= 0 && repeated <= last) {
                throw new CommandException("ERR Slot " + repeated + " specified multiple times");
            }
            named.set(first, last + 1);
        }
        client.reply().ok();
    }

    private void setSlot(Client client, Request request) {
        toSlot(request.next());
        Slice action = request.next();
        boolean namesNode = request.remaining() == 1;
        if (namesNode && (action.is("MIGRATING") || action.is("IMPORTING"))) {
            throw new CommandException(
                    needsSecondNode("SETSLOT " + action.toString().toUpperCase(Locale.ROOT)));
        }
        if (namesNode && action.is("NODE")) {
            if (!node.isNamed(request.next())) {
                throw new CommandException(needsSecondNode("SETSLOT NODE with another id"));
            }
        } else if (!action.is("STABLE") || request.hasNext()) {
            throw new CommandException("ERR Invalid CLUSTER SETSLOT action or number of arguments. Try CLUSTER HELP");
        }
        client.reply().ok();
    }

    /** Scripts have a lone Redis meet itself, which is how it learns its IP address. This node knows it already. */
    private void meet(Client client, Request request) {
        if (request.remaining() > 3) {
            throw Subcommands.misuse(request);
        }
        String ip = request.next().toString();
        Slice portWord = request.next();
        long port = Numbers.toLong(
                portWord, "ERR Invalid base port specified: " + portWord.excerpt(ClusterCommands.MAX_WORD_SHOWN));
        NodeAddress announced = node.addressSeenBy(client.peer());
        List<String> ownIps = List.of("127.0.0.1", "::1", NodeAddress.ipReachedBy(client.peer(), config));
        boolean isBoundAddress = ownIps.contains(ip)
                && port != 0
                && (port == config.get(Settings.PORT) || port == config.get(Settings.TLS_PORT));
        if (!isBoundAddress && !(ip.equals(announced.ip()) && port == announced.port())) {
            throw new CommandException(needsSecondNode("MEET"));
        }
        client.reply().ok();
    }

    /** A node's epoch grows only to pass another's, or from zero. */
    private void bumpEpoch(Client client, Request request) {
        boolean bumps = node.identity().epoch() == 0;
        if (bumps) {
            become(node.identity().withEpoch(1));
        }
        client.reply().status((bumps ? "BUMPED " : "STILL ") + node.identity().epoch());
    }

    private void setConfigEpoch(Client client, Request request) {
        long epoch = request.nextLong();
        if (epoch < 0) {
            throw new CommandException("ERR Invalid config epoch specified: " + epoch);
        }
        if (node.identity().epoch() != 0) {
            throw new CommandException("ERR Node config epoch is already non-zero");
        }
        become(node.identity().withEpoch(epoch));
        client.reply().ok();
    }

    private void saveConfig(Client client, Request request) {
        become(node.identity());
        client.reply().ok();
    }

    /** A new node owns every slot here, so that is what a reset leaves too. */
    private void reset(Client client, Request request) {
        if (request.remaining() > 1) {
            throw Subcommands.misuse(request);
        }
        boolean isHard = request.hasNext() && request.nextChoice("HARD", "SOFT");
        if (client.db().size() > 0) {
            throw new CommandException("ERR CLUSTER RESET can't be called with master nodes containing keys");
        }
        if (isHard) {
            become(NodeIdentity.random());
        }
        client.reply().ok();
    }

    private void become(NodeIdentity identity) {
        try {
            node.become(identity);
        } catch (IOException e) {
            throw new CommandException("ERR " + Text.encode(String.valueOf(e.getMessage())));
        }
    }
}
