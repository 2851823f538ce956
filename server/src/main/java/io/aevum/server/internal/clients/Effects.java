package io.aevum.server.internal.clients;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stream of commands that, run in order, lead to the same data again.
 *
 * <p>A command that has changed something goes into it as it came. One whose outcome depends on the time, on chance or
 * on having waited says through {@link Client#replayAs} what goes in instead. Expiry and eviction go in as deletes.
 */
public final class Effects implements Changes.Listener {
    /** Takes the stream. */
    public interface Sink {
        /** The request is good only during the call. */
        void append(Database database, Request request);

        /** Ends a unit: what was appended since the last end must be replayed whole or not at all. */
        void endUnit();
    }

    private final Changes changes;
    private @Nullable Sink sink;
    private int depth;
    private long changesAccountedFor;
    private boolean replaced;
    private boolean muted;

    public Effects(Changes changes) {
        this.changes = changes;
    }

    /** Starts the stream, or with null stops it. */
    public void setSink(@Nullable Sink sink) {
        this.sink = sink;
        changesAccountedFor = changes.count();
        changes.setListening(this, sink != null);
    }

    @Override
    public void onChange(Database database, Slice key, Event event) {
        if (sink != null && (event == Event.EXPIRED || event == Event.EVICTED)) {
            beginUnit();
            sink.append(database, Request.of(List.of(Slice.of("DEL"), key)));
            endUnit();
        }
    }

    /** While muted, what commands do stays out of the stream, as a script may ask. */
    void setMuted(boolean muted) {
        this.muted = muted;
    }

    /** Keeps the running command out of the stream, though it has changed things. */
    public void ignoreRunningCommand() {
        replaced = sink != null;
    }

    boolean isWanted() {
        return sink != null && !muted;
    }

    void beginUnit() {
        depth++;
    }

    void endUnit() {
        if (--depth == 0 && sink != null) {
            replaced = false;
            changesAccountedFor = changes.count();
            sink.endUnit();
        }
    }

    void replayAs(Database database, Request request) {
        if (sink != null) {
            replaced = true;
            sink.append(database, request);
        }
    }

    /** A command that only runs others, as EXEC does, finds their changes accounted for, and so adds nothing. */
    void afterCall(Database database, Request request) {
        if (sink != null) {
            if (!replaced && !muted && changes.count() != changesAccountedFor) {
                sink.append(database, request);
            }
            replaced = false;
            changesAccountedFor = changes.count();
        }
    }
}
