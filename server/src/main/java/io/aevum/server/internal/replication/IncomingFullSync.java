package io.aevum.server.internal.replication;

import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.persistence.SpoolFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A full sync at the replica's end: the snapshot is downloaded, and then loaded. */
final class IncomingFullSync {
    private final ReplicationContext context;
    private final Handshake.Outcome outcome;
    private final Runnable beforeEmptying;
    private final SpoolFile spool;
    private final SnapshotDownload download;
    private @Nullable StagedLoad load;

    /** Calls {@code beforeEmptying} if the old data has to go before the new can come. */
    IncomingFullSync(ReplicationContext context, Handshake.Outcome outcome, Runnable beforeEmptying)
            throws IOException {
        this.context = context;
        this.outcome = outcome;
        this.beforeEmptying = beforeEmptying;
        this.spool = new SpoolFile(context.config().get(Settings.DIR));
        this.download = new SnapshotDownload(spool);
    }

    SnapshotDownload download() {
        return download;
    }

    boolean isLoading() {
        return load != null;
    }

    /** Returns whether the snapshot has all come. */
    boolean consume(ByteBuffer input) throws IOException {
        if (load == null && download.consume(input)) {
            load = new StagedLoad(context.config(), context.keyspace(), context.storage(), spool, beforeEmptying);
        }
        return load != null;
    }

    /** Loads a slice, and returns whether the snapshot has become the server's data. */
    boolean advance() throws IOException {
        return Objects.requireNonNull(load).advance();
    }

    void beginHistory(ReplicationHistory history) {
        history.begin(outcome.id(), outcome.offset());
        history.setDatabaseIndex(Objects.requireNonNull(load).databaseIndex());
    }

    void close() {
        spool.close();
        if (load != null) {
            load.close();
        }
    }
}
