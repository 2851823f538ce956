package io.aevum.server.internal.replication;

import io.aevum.core.Connection;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.PrimaryClient;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.memory.AllocationRefusedError;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestLimits;
import io.aevum.server.internal.protocol.RequestParser;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Runs the commands that a primary sends, and adds their bytes to the backlog. The offset moves only past whole
 * commands and transactions, so that a link which breaks anywhere can go on from it.
 */
final class CommandStream implements RequestLimits {
    private static final long MAX_HELD_BYTES = Runtime.getRuntime().maxMemory() / 2;
    private static final long MAX_BYTES_WITH_DATA = Runtime.getRuntime().maxMemory() / 8 * 7;
    private static final long ALWAYS_HELD_BYTES = 1 << 20;

    private final Connection connection;
    private final Config config;
    private final Changes changes;
    private final Keyspace keyspace;
    private final ReplicationStorage storage;
    private final ReplicationHistory history;
    private final SyncedOffset synced;
    private final PrimaryClient client;
    private final RequestParser parser = new RequestParser(this);
    private final Request scratch = new Request();
    private final RdbOutput unit = new RdbOutput();
    private int unparsedBytes;
    private boolean held;
    private boolean tooLarge;

    CommandStream(
            ReplicationContext context, Connection connection, ReplicationHistory history, Consumer<String> onError) {
        this.connection = connection;
        this.config = context.config();
        this.changes = context.keyspace().changes();
        this.storage = context.storage();
        this.keyspace = context.keyspace();
        this.history = history;
        this.synced = new SyncedOffset(storage, history);
        this.client = context.primaryClients()
                .open(connection, context.keyspace().database(history.databaseIndex()), onError);
    }

    /** The offset of the last byte that has been read, even if its command has yet to run. */
    long readOffset() {
        return history.offset() + unit.size() + unparsedBytes;
    }

    /** Whether it has stopped reading, for a reason on this side. */
    boolean isHeld() {
        return held;
    }

    void resumeIfReady() {
        if (held && isReady()) {
            held = false;
            connection.resumeReading();
        }
    }

    void acknowledge() {
        List<String> words = new ArrayList<>(List.of("REPLCONF", "ACK", Long.toString(history.offset())));
        long syncedOffset = synced.get();
        if (syncedOffset != SyncedOffset.NONE) {
            words.addAll(List.of("FACK", Long.toString(syncedOffset)));
        }
        ControlMessages.send(connection, words);
    }

    /** Tells the primary as soon as more of its writes are on this replica's disk, for WAITAOF. */
    void acknowledgeSync() {
        if (synced.advance()) {
            acknowledge();
        }
    }

    void consume(ByteBuffer input) throws IOException {
        client.beginInput(input.remaining() - unparsedBytes);
        if (isReady()) {
            changes.setReplaying(true);
            try {
                runCommands(input);
            } catch (ProtocolException e) {
                throw new IOException("its stream is malformed: " + e.getMessage(), e);
            } finally {
                changes.setReplaying(false);
            }
        } else {
            held = true;
            connection.pauseReading();
        }
        unparsedBytes = input.remaining();
        if (tooLarge) {
            // Going on from the offset would bring the same command again. Its outcome may well fit in a snapshot.
            throw new AllocationRefusedError(unit.size());
        }
    }

    void close() {
        client.close();
    }

    @Override
    public long maxArgumentLength() {
        return Settings.MAX_ARRAY_LENGTH;
    }

    @Override
    public boolean isUnauthenticated() {
        return false;
    }

    @Override
    public boolean mayHold(long bytes) {
        // A transaction is held twice: as it came, for the backlog, and queued.
        long total = bytes + unit.size() * (client.isInTransaction() ? 2 : 1);
        tooLarge |= total > MAX_HELD_BYTES
                || (total > ALWAYS_HELD_BYTES && total + keyspace.footprint() > MAX_BYTES_WITH_DATA);
        return !tooLarge;
    }

    /**
     * Whether commands may run. While the disk is failing, a replica falls behind instead of taking writes that it
     * cannot keep.
     */
    private boolean isReady() {
        return client.isReady()
                && (storage.writeRefusal() == null || config.get(Settings.REPLICA_IGNORE_DISK_WRITE_ERRORS));
    }

    @SuppressWarnings("ByteBufferBackingArray") // A connection's input starts where its array does.
    private void runCommands(ByteBuffer input) throws ProtocolException {
        while (connection.isOpen()) {
            int start = input.position();
            Request request = parser.next(input, scratch);
            unit.write(input.array(), start, input.position() - start);
            if (request == null) {
                return;
            }
            boolean asksForAck = request.get(0).is("REPLCONF");
            if (!asksForAck) {
                client.run(request);
            }
            // The history is gone if one of these commands failed in a way that needs a full sync.
            if (!client.isInTransaction() && history.hasBacklog()) {
                unit.drainTo(history.backlog());
                history.setDatabaseIndex(client.db().index());
            }
            if (asksForAck) {
                acknowledge();
            }
        }
    }
}
