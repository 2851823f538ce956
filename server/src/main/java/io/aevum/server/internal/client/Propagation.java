package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns changes into the stream of commands that the append-only file and the replicas get. Run in order, those
 * commands produce the same data again.
 *
 * <p>A command that has changed something is propagated as it came. One whose outcome depends on the time, on chance or
 * on having waited gives a replacement through {@code Client.replayAs}. An expiry or eviction is propagated as DEL.
 *
 * <p>A <em>unit</em> is all that one command from a client propagates, including the commands of its transaction or
 * script.
 */
public final class Propagation implements Changes.Listener {
    /** A receiver of the propagated commands. */
    public interface Sink {
        /** The request is valid only during the call. */
        void append(Database database, Request request);

        /** Ends a unit: what was appended since the last end must be replayed whole or not at all. */
        void endUnit();
    }

    /** The receiver that adds the commands to the replication backlog. */
    public interface Feed extends Sink {
        /** The offset of replication at the end of the last unit. */
        long offset();
    }

    private final Changes changes;
    private @Nullable Sink log;
    private @Nullable Feed feed;
    private boolean taken;

    /** How many units are open. A key that expires during a command opens one inside the command's. */
    private int depth;

    /** The keyspace's count of changes when everything so far had been propagated. */
    private long changesAccountedFor;

    /** Whether the running command must not be propagated as it came. */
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

    /**
     * Chooses whether the next commands go to the append-only file and to the replicas, as {@code redis.set_repl} lets
     * a script do.
     */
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

    /** The replication offset at the end of the last unit. */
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

    /**
     * Propagates a command that has just run, if it changed data and gave no replacement. EXEC and scripts add nothing
     * here, because the commands that they ran have been propagated already.
     */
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
