package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.memory.AllocationRefusedError;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns changes into the stream of commands that the append-only file and the replicas get. Run in order, those
 * commands produce the same data again.
 *
 * <p>A command that has changed something is propagated as it came. One whose outcome depends on the time, on chance or
 * on having waited gives a replacement through {@code Client.replayAs}. An expiry or eviction is propagated as DEL,
 * and the expiry of fields as HDEL.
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

        /** The data has changed in a way that no command describes, so the receiver needs a new snapshot. */
        void onGap();

        /** The heap that commands take while they wait for their unit or the loop's turn to end. */
        long pendingBytes();

        /** How far the stream has got in this sink, in a measure of the sink's own. */
        long offset();
    }

    private final Changes changes;
    private @Nullable Sink appendOnlyFile;
    private @Nullable Sink backlog;
    private boolean hasSinks;

    /** How many units are open. A key that expires during a command opens one inside the command's. */
    private int depth;

    /** The keyspace's count of changes when everything so far had been propagated. */
    private long changesAccountedFor;

    private long openingsAccountedFor;

    /** Whether the running command must not be propagated as it came. */
    private boolean replaced;

    private boolean toAppendOnlyFile = true;
    private boolean toReplicas = true;

    public Propagation(Changes changes) {
        this.changes = changes;
    }

    /** Starts the stream to the append-only file, or with null stops it. */
    public void setAppendOnlyFile(@Nullable Sink sink) {
        appendOnlyFile = sink;
        onSinkChanged();
    }

    /** Starts the stream to the replicas, or with null stops it, even in the middle of a transaction. */
    public void setBacklog(@Nullable Sink sink) {
        Sink old = backlog;
        backlog = sink;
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
        } else if (event == Event.HEXPIRED) {
            List<Slice> words = new ArrayList<>(List.of(Slice.of("HDEL"), key));
            words.addAll(changes.fields());
            beginUnit();
            append(database, Request.of(words), true, true);
            endUnit();
        }
    }

    /**
     * Chooses whether the next commands go to the append-only file and to the replicas, as {@code redis.set_repl} lets
     * a script do.
     */
    public void setTargets(boolean logged, boolean replicated) {
        toAppendOnlyFile = logged;
        toReplicas = replicated;
    }

    /** Keeps the running command out of the stream, though it has changed things. */
    public void ignoreRunningCommand() {
        replaced = hasSinks;
    }

    boolean hasSinks() {
        return hasSinks;
    }

    /** The replication offset at the end of the last unit. */
    long offset() {
        return backlog == null ? 0 : backlog.offset();
    }

    /** What the append-only file must have synced to hold every command so far. */
    long logOffset() {
        return appendOnlyFile == null ? 0 : appendOnlyFile.offset();
    }

    public void beginUnit() {
        if (depth++ == 0) {
            accountForChanges(); // No command made what changed since the last unit.
        }
    }

    public void endUnit() {
        if (--depth == 0 && hasSinks) {
            replaced = false;
            if (appendOnlyFile != null) {
                appendOnlyFile.endUnit();
            }
            if (backlog != null) {
                backlog.endUnit();
            }
        }
    }

    void replayAs(Database database, Request request) {
        replaced = true;
        append(database, request, toAppendOnlyFile, toReplicas);
    }

    /** Passes a command that changes no data to the replicas. */
    void forwardToReplicas(Database database, Request request) {
        append(database, request, false, toReplicas);
    }

    /**
     * Propagates a command that has just run, if it changed data and gave no replacement. EXEC and scripts add nothing
     * here, because the commands that they ran have been propagated already.
     */
    public void afterCall(Database database, Request request) {
        if (hasSinks) {
            if (!replaced && changes.count() != changesAccountedFor) {
                append(database, request, toAppendOnlyFile, toReplicas);
            }
            replaced = false;
            accountForChanges();
        }
    }

    /**
     * Call it when a handler has failed unexpectedly, before {@link #afterCall}. If it may have stopped half way through a change, the append-only file and the replicas start again from a snapshot.
     *
     * @return whether they do
     */
    public boolean afterFailure(Throwable failure) {
        boolean changed = changes.count() != changesAccountedFor;
        // Handlers are written to survive a refusal by the allocator. Anything else can strike between any two lines.
        boolean mayBeTorn = failure instanceof AllocationRefusedError
                ? changed && !replaced
                : changed || changes.openings() != openingsAccountedFor;
        if (!hasSinks || !mayBeTorn) {
            return false;
        }
        if (appendOnlyFile != null) {
            appendOnlyFile.onGap();
        }
        if (backlog != null) {
            backlog.onGap();
        }
        accountForChanges();
        return true;
    }

    /** The heap that the sinks' waiting commands would take, after one more of this length. */
    long bytesAfter(long encodedLength) {
        return (appendOnlyFile == null ? 0 : appendOnlyFile.pendingBytes() + encodedLength)
                + (backlog == null ? 0 : Math.min(backlog.pendingBytes() + encodedLength, ClientType.MAX_BACKLOG));
    }

    private void accountForChanges() {
        changesAccountedFor = changes.count();
        openingsAccountedFor = changes.openings();
    }

    private void append(Database database, Request request, boolean logged, boolean replicated) {
        if (appendOnlyFile != null && logged) {
            appendOnlyFile.append(database, request);
        }
        if (backlog != null && replicated) {
            backlog.append(database, request);
        }
    }

    private void onSinkChanged() {
        hasSinks = appendOnlyFile != null || backlog != null;
        replaced = false;
        accountForChanges();
        changes.setListening(this, hasSinks);
    }
}
