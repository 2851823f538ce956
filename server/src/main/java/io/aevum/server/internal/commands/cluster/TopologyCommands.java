package io.aevum.server.internal.commands.cluster;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.cluster.ClusterNode;
import io.aevum.server.internal.cluster.HashSlots;
import io.aevum.server.internal.cluster.NodeAddress;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What clients ask to learn where the slots are. The answer is always this node. */
public final class TopologyCommands {
    private static final int LAST_SLOT = HashSlots.COUNT - 1;

    /** The fields of CLUSTER INFO that count what passes between nodes. */
    private static final List<String> ALWAYS_ZERO = List.of(
            "cluster_stats_messages_sent",
            "cluster_stats_messages_received",
            "total_cluster_links_buffer_limit_exceeded",
            "cluster_slot_migration_active_tasks",
            "cluster_slot_migration_active_trim_running",
            "cluster_slot_migration_active_trim_current_job_keys",
            "cluster_slot_migration_active_trim_current_job_trimmed",
            "cluster_slot_migration_stats_active_trim_started",
            "cluster_slot_migration_stats_active_trim_completed",
            "cluster_slot_migration_stats_active_trim_cancelled");

    private final Config config;
    private final ClusterNode node;
    private final LongSupplier replicationOffset;

    public TopologyCommands(Config config, ClusterNode node, LongSupplier replicationOffset) {
        this.config = config;
        this.node = node;
        this.replicationOffset = replicationOffset;
    }

    public void install(CommandRegistry registry) {
        registry.replace("asking", (client, request) -> client.reply().ok());
        for (String name : List.of("readonly", "readwrite")) {
            registry.replace(name, (client, request) -> {
                client.setReadsFromReplica(name.equals("readonly"));
                client.reply().ok();
            });
        }
        registry.replace("cluster|help", Subcommands.help(registry, "cluster"));
        registry.replace("cluster|info", this::info);
        registry.replace(
                "cluster|myid",
                (client, request) -> client.reply().bulk(node.identity().id()));
        registry.replace(
                "cluster|myshardid",
                (client, request) -> client.reply().bulk(node.identity().shardId()));
        registry.replace("cluster|nodes", this::nodes);
        registry.replace("cluster|slots", this::slots);
        registry.replace("cluster|shards", this::shards);
        registry.replace("cluster|links", (client, request) -> client.reply().array(0));
        registry.replace("cluster|replicas", this::replicas);
        registry.replace("cluster|slaves", this::replicas);
        registry.replace("cluster|count-failure-reports", this::countFailureReports);
    }

    private void info(Client client, Request request) {
        List<String> lines = new ArrayList<>(List.of(
                "cluster_state:ok",
                "cluster_slots_assigned:" + HashSlots.COUNT,
                "cluster_slots_ok:" + HashSlots.COUNT,
                "cluster_slots_pfail:0",
                "cluster_slots_fail:0",
                "cluster_known_nodes:1",
                "cluster_size:1",
                "cluster_current_epoch:" + node.identity().epoch(),
                "cluster_my_epoch:" + node.identity().epoch()));
        ALWAYS_ZERO.forEach(field -> lines.add(field + ":0"));
        client.reply().verbatim(String.join("\r\n", lines) + "\r\n");
    }

    private void nodes(Client client, Request request) {
        NodeAddress address = node.addressSeenBy(client.peer());
        client.reply().verbatim(node.identity().describe(address.describe()));
    }

    private void slots(Client client, Request request) {
        NodeAddress address = node.addressSeenBy(client.peer());
        String endpoint = endpoint(address);
        Reply reply = client.reply();
        reply.array(1);
        reply.array(3);
        reply.integer(0);
        reply.integer(LAST_SLOT);
        reply.array(4);
        reply.bulk(endpoint);
        reply.integer(address.port());
        reply.bulk(node.identity().id());

        // Then come the node's other names.
        boolean addsIp = !prefers("ip");
        boolean addsHostname = !prefers("hostname") && !address.hostname().isEmpty();
        reply.map((addsIp ? 1 : 0) + (addsHostname ? 1 : 0));
        if (addsIp) {
            reply.field("ip").bulk(address.ip());
        }
        if (addsHostname) {
            reply.field("hostname").bulk(address.hostname());
        }
    }

    private void shards(Client client, Request request) {
        NodeAddress address = node.addressSeenBy(client.peer());
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("id", node.identity().id());
        if (address.plainPort() != 0) {
            fields.put("port", address.plainPort());
        }
        if (address.tlsPort() != 0) {
            fields.put("tls-port", address.tlsPort());
        }
        fields.put("ip", address.ip());
        fields.put("endpoint", Objects.requireNonNullElse(endpoint(address), ""));
        if (!address.hostname().isEmpty()) {
            fields.put("hostname", address.hostname());
        }
        fields.put("role", "master");
        fields.put("replication-offset", replicationOffset.getAsLong());
        fields.put("health", "online");

        Reply reply = client.reply();
        reply.array(1);
        reply.map(2);
        reply.field("slots").array(2);
        reply.integer(0);
        reply.integer(LAST_SLOT);
        reply.field("nodes").array(1);
        reply.map(fields.size());
        fields.forEach((name, value) -> {
            if (value instanceof Number number) {
                reply.field(name).integer(number.longValue());
            } else {
                reply.field(name).bulk(value.toString());
            }
        });
    }

    private void replicas(Client client, Request request) {
        expectThisNode(request.next());
        client.reply().array(0);
    }

    private void countFailureReports(Client client, Request request) {
        expectThisNode(request.next());
        client.reply().integer(0);
    }

    private void expectThisNode(Slice id) {
        if (!node.isNamed(id)) {
            throw new CommandException("ERR Unknown node " + id.excerpt(ClusterCommands.MAX_WORD_SHOWN));
        }
    }

    /** Null tells a client to go on with the host that it has used. A hostname that is not set gives way to the IP. */
    private @Nullable String endpoint(NodeAddress address) {
        if (prefers("unknown-endpoint")) {
            return null;
        }
        return prefers("hostname") && !address.hostname().isEmpty() ? address.hostname() : address.ip();
    }

    private boolean prefers(String endpointType) {
        return config.get(Settings.CLUSTER_PREFERRED_ENDPOINT_TYPE).equals(endpointType);
    }
}
