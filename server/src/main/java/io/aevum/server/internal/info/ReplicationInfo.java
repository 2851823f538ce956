package io.aevum.server.internal.info;

import io.aevum.server.internal.commands.admin.InfoCommand.Fields;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.ReplicationRole;
import io.aevum.server.internal.replication.PrimaryLink;
import io.aevum.server.internal.replication.Replica;
import io.aevum.server.internal.replication.Replication;
import io.aevum.server.internal.replication.ReplicationHistory;
import io.aevum.server.internal.replication.SnapshotDownload;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.util.List;

/** INFO's figures on replication. Sentinel bases its decisions on them. */
public record ReplicationInfo(
        Config config, Replication replication, ReplicationRole role, ServerStatistics statistics) {
    public void write(Fields fields) {
        PrimaryLink link = replication.link();
        fields.add("role", link == null ? "master" : "slave");
        if (link != null) {
            writeLink(fields, link);
        }
        writeReplicas(fields, replication.replicas().all());
        fields.add("master_failover_state", replication.failover().stateName());
        writeHistory(fields, replication.history());
    }

    public void writeStats(Fields fields) {
        fields.add("sync_full", statistics.get(Counter.FULL_SYNCS));
        fields.add("sync_partial_ok", statistics.get(Counter.PARTIAL_SYNCS));
        fields.add("sync_partial_err", statistics.get(Counter.REFUSED_PARTIAL_SYNCS));
        fields.add("unexpected_error_replies", statistics.get(Counter.UNEXPECTED_ERRORS));
    }

    /** Says whether a primary's snapshot is being loaded while the old data is still served. */
    public void writeLoading(Fields fields, boolean refusesClients) {
        PrimaryLink link = replication.link();
        fields.add("async_loading", link != null && link.isLoading() && !refusesClients);
    }

    public void writeMemory(Fields fields) {
        fields.add(
                "mem_replication_backlog",
                Math.min(replication.history().footprint(), config.get(Settings.REPL_BACKLOG_SIZE)));
        fields.add("mem_total_replication_buffers", replication.history().footprint());
    }

    private void writeLink(Fields fields, PrimaryLink link) {
        boolean up = link.state() == PrimaryLink.State.CONNECTED;
        SnapshotDownload download = link.download();
        fields.add("master_host", link.primary().host());
        fields.add("master_port", link.primary().port());
        fields.add("master_link_status", up ? "up" : "down");
        fields.add("master_last_io_seconds_ago", up ? link.secondsSinceHeard() : -1);
        fields.add("master_sync_in_progress", download != null);
        fields.add("slave_read_repl_offset", link.readOffset());
        fields.add("slave_repl_offset", replication.history().offset());
        if (download != null) {
            fields.add("master_sync_total_bytes", download.total());
            fields.add("master_sync_read_bytes", download.received());
            fields.add("master_sync_last_io_seconds_ago", link.secondsSinceHeard());
        }
        if (!up) {
            fields.add("master_link_down_since_seconds", link.secondsDown());
        }
        fields.add("slave_priority", config.get(Settings.REPLICA_PRIORITY));
        fields.add("slave_read_only", config.get(Settings.REPLICA_READ_ONLY));
        fields.add("replica_announced", config.get(Settings.REPLICA_ANNOUNCED));
    }

    private void writeReplicas(Fields fields, List<Replica> replicas) {
        fields.add("connected_slaves", replicas.size());
        if (role.needsReplicas()) {
            fields.add("min_slaves_good_slaves", replication.replicas().countGood());
        }
        for (int i = 0; i < replicas.size(); i++) {
            Replica replica = replicas.get(i);
            fields.add(
                    "slave" + i,
                    "ip=" + replica.host() + ",port=" + replica.port() + ",state=" + replica.stateName() + ",offset="
                            + replica.ackedOffset() + ",lag=" + (replica.isOnline() ? replica.lagSeconds() : 0));
        }
    }

    private void writeHistory(Fields fields, ReplicationHistory history) {
        fields.add("master_replid", history.id());
        fields.add("master_replid2", history.formerId());
        fields.add("master_repl_offset", history.offset());
        fields.add("second_repl_offset", history.firstByteOfId());
        fields.add("repl_backlog_active", history.hasBacklog());
        fields.add("repl_backlog_size", config.get(Settings.REPL_BACKLOG_SIZE));
        fields.add("repl_backlog_first_byte_offset", history.firstByteOfBacklog());
        fields.add("repl_backlog_histlen", history.backlogLength());
    }
}
