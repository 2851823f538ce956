package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stream of commands that, run in order, lead to the same data again. The append-only file and the replicas take it.
 *
 * <p>A command that has changed something goes into it as it came. One whose outcome depends on the time, on chance or
 * on having waited says through {@link Client#replayAs} what goes in instead. Expiry and eviction go in as deletes.
 */
public final class Propagation implements Changes.Listener {
    /** Takes the stream. */
    public interface Sink {
        /** The request is good only during the call. */
        void append(Database database, Request request);

        /** Ends a unit: what was appended since the last end must be replayed whole or not at all. */
        void endUnit();
    }

    /** The replicas' sink. */
    public interface Feed extends Sink {
        /** The offset of replication at the end of the last unit. */
        long offset();
    }

    private final Changes changes;
    private @Nullable Sink log;
    private @Nullable Feed feed;
    private boolean taken;
    private int depth;
    private long changesAccountedFor;
    private boolean replaced;
    private boolean toLog = true;
    private boolean toFeed = true;

    public Propagation(Changes changes) {
        this.changes = changes;
    }

    /** Starts the stream to the append-only file, or with null stops it. */
    public void setLog(@Nullable Sink sink) {
        log = sink;
        onSinkChanged();
    }

    /** Starts the stream to the replicas, or with null stops it, even in the middle of a transaction. */
    public void setFeed(@Nullable Feed sink) {
        Feed old = feed;
        feed = sink;
        onSinkChanged();
        if (old != null) {
            old.endUnit();
        }
    }

    @Override
    public void onChange(Database database, Slice key, Event event) {
        if (event == Event.EXPIRED || event == Event.EVICTED) {
            beginUnit();
            append(database, Request.of(List.of(Slice.of("DEL"), key)), true, true);
            endUnit();
        }
    }

    /** Says where what commands do goes, as a script may. */
    public void setTargets(boolean logged, boolean replicated) {
        toLog = logged;
        toFeed = replicated;
    }

    /** Keeps the running command out of the stream, though it has changed things. */
    public void ignoreRunningCommand() {
        replaced = taken;
    }

    boolean isWanted() {
        return taken;
    }

    /** What a replica must reach to have every unit so far. */
    long offset() {
        return feed == null ? 0 : feed.offset();
    }

    public void beginUnit() {
        if (depth++ == 0) {
            changesAccountedFor = changes.count(); // No command made what changed since the last unit.
        }
    }

    public void endUnit() {
        if (--depth == 0 && taken) {
            replaced = false;
            if (log != null) {
                log.endUnit();
            }
            if (feed != null) {
                feed.endUnit();
            }
        }
    }

    void replayAs(Database database, Request request) {
        replaced = true;
        append(database, request, toLog, toFeed);
    }

    /** Passes a command that changes no data to the replicas. */
    void forward(Database database, Request request) {
        append(database, request, false, toFeed);
    }

    /** A command that only runs others, as EXEC does, finds their changes accounted for, and so adds nothing. */
    public void afterCall(Database database, Request request) {
        if (taken) {
            if (!replaced && changes.count() != changesAccountedFor) {
                append(database, request, toLog, toFeed);
            }
            replaced = false;
            changesAccountedFor = changes.count();
        }
    }

    private void append(Database database, Request request, boolean logged, boolean replicated) {
        if (log != null && logged) {
            log.append(database, request);
        }
        if (feed != null && replicated) {
            feed.append(database, request);
        }
    }

    private void onSinkChanged() {
        taken = log != null || feed != null;
        replaced = false;
        changesAccountedFor = changes.count();
        changes.setListening(this, taken);
    }
}
