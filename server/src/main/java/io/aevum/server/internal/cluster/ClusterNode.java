package io.aevum.server.internal.cluster;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.files.AtomicFile;
import io.aevum.server.internal.transport.Peer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * This server as a node. Where the server keeps files, its identity is in {@code cluster-config-file}. That file has the
 * format of Redis's {@code nodes.conf}, so either server can start from the other's.
 */
public final class ClusterNode {
    private static final Pattern NODE_LINE = Pattern.compile(
            "(?<id>\\p{XDigit}{40})\\s+(?<address>\\S+)\\s+(?<flags>\\S+)(?:\\s+\\S+){3}\\s+(?<epoch>\\d+)\\s.*");
    private static final Pattern SHARD_ID = Pattern.compile(",shard-id=(\\p{XDigit}{40})");

    private final Config config;
    private final @Nullable Path file;
    private NodeIdentity identity;

    private ClusterNode(Config config, @Nullable Path file, NodeIdentity identity) {
        this.config = config;
        this.file = file;
        this.identity = identity;
    }

    /**
     * Takes the identity in the file, or makes a new one and writes it there.
     *
     * @param file null for a server that keeps no files
     * @throws IOException naming the file and the cause; a file that cannot be used is left as it is
     */
    public static ClusterNode open(Config config, @Nullable Path file) throws IOException {
        NodeIdentity saved = file == null ? null : read(file);
        ClusterNode node = new ClusterNode(config, file, saved == null ? NodeIdentity.random() : saved);
        if (saved == null) {
            node.become(node.identity);
        }
        return node;
    }

    public NodeIdentity identity() {
        return identity;
    }

    public boolean isNamed(Slice id) {
        return id.equals(Slice.of(identity.id()));
    }

    public NodeAddress addressSeenBy(Peer peer) {
        return NodeAddress.seenBy(peer, config);
    }

    /** Saves an identity, and only then takes it on. */
    public void become(NodeIdentity next) throws IOException {
        if (file != null) {
            NodeAddress address = addressSeenBy(Peer.NONE);
            String text = next.describe(address.ip() + ":" + address.plainPort() + "@" + address.busPort() + ","
                            + address.hostname() + ",tls-port=" + address.tlsPort() + ",shard-id=" + next.shardId())
                    + "vars currentEpoch " + next.epoch() + " lastVoteEpoch 0\n";
            try {
                AtomicFile.replace(file, text.getBytes(StandardCharsets.ISO_8859_1));
            } catch (IOException e) {
                throw new IOException("cannot write the cluster-config-file " + file + ": " + FileErrors.cause(e), e);
            }
        }
        identity = next;
    }

    /** Returns null if the file is missing or empty. */
    private static @Nullable NodeIdentity read(Path file) throws IOException {
        String text;
        try {
            text = Files.readString(file, StandardCharsets.ISO_8859_1);
        } catch (NoSuchFileException firstStart) {
            return null;
        } catch (IOException e) {
            throw unusable(file, FileErrors.cause(e));
        }
        List<String> lines =
                Text.withoutByteOrderMark(text).lines().map(String::strip).toList();
        NodeIdentity found = null;
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("vars ")) {
                continue;
            }
            Matcher node = NODE_LINE.matcher(lines.get(i));
            if (!node.matches() || !Decimals.isInteger(Slice.of(node.group("epoch")))) {
                throw unusable(file, "line " + (i + 1) + " does not describe a node");
            }
            if (found != null || !List.of(node.group("flags").split(",")).contains("myself")) {
                throw unusable(
                        file,
                        "line " + (i + 1) + " names another node, and Aevum is a cluster of one."
                                + " Move the file away to serve every slot from this node's data");
            }
            // Redis 7.0 has no shard ids. One that follows from the node's id is as stable as that.
            Matcher shard = SHARD_ID.matcher(node.group("address"));
            String id = node.group("id");
            String shardId = shard.find()
                    ? shard.group(1)
                    : new StringBuilder(id).reverse().toString();
            found = new NodeIdentity(id, shardId, Long.parseLong(node.group("epoch")));
        }
        return found;
    }

    private static IOException unusable(Path file, String cause) {
        return new IOException("cannot use the cluster-config-file " + file + ": " + cause);
    }
}
