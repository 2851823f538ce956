package io.aevum.server.internal.cluster;

import io.aevum.server.internal.bytes.RandomId;

/**
 * What a node keeps across restarts.
 *
 * @param epoch the node's configuration epoch, which with no other node is also the cluster's current one
 */
public record NodeIdentity(String id, String shardId, long epoch) {
    public static NodeIdentity random() {
        return new NodeIdentity(RandomId.next(), RandomId.next(), 0);
    }

    public NodeIdentity withEpoch(long newEpoch) {
        return new NodeIdentity(id, shardId, newEpoch);
    }

    /** The node's line in CLUSTER NODES, and in its file. */
    public String describe(String address) {
        return id + " " + address + " myself,master - 0 0 " + epoch + " connected 0-" + (HashSlots.COUNT - 1) + "\n";
    }
}
