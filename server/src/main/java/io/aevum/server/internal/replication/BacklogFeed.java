package io.aevum.server.internal.replication;

import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.persistence.PropagationEncoder;
import io.aevum.server.internal.protocol.Request;

/** Adds a primary's changes to its backlog. */
final class BacklogFeed implements Propagation.Sink {
    private final SharedStreamBuffer backlog;
    private final PropagationEncoder commands = new PropagationEncoder();
    private final Runnable onLoss;
    private boolean lost;

    /**
     * Calls {@code onLoss} if the heap has no room for a change. The backlog then has a gap, and no replica may
     * continue from it.
     */
    BacklogFeed(SharedStreamBuffer backlog, Runnable onLoss) {
        this.backlog = backlog;
        this.onLoss = onLoss;
    }

    /** Has the next command preceded by SELECT, because a new replica starts to read the stream here. */
    void forgetSelection() {
        commands.forgetSelection();
    }

    /** Call it between units. It adds a command that is for the replicas alone. */
    void inject(String command) {
        try {
            backlog.write(command);
        } catch (OutOfMemoryError e) {
            lose();
        }
    }

    @Override
    public long offset() {
        return backlog.end();
    }

    @Override
    public void append(Database database, Request request) {
        // A replica that is this far behind is dropped, so there is no point in keeping more.
        if (commands.pendingBytes() + request.encodedLength() > ClientType.MAX_BACKLOG) {
            lose();
            return;
        }
        try {
            commands.append(database.index(), request);
        } catch (OutOfMemoryError e) {
            lose();
        }
    }

    @Override
    public void endUnit() {
        try {
            if (!lost) {
                commands.endUnit();
                commands.drainTo(backlog);
            }
        } catch (OutOfMemoryError e) {
            lose();
        }
    }

    @Override
    public void onGap() {
        lose();
    }

    @Override
    public long pendingBytes() {
        return commands.pendingBytes();
    }

    private void lose() {
        lost = true;
        onLoss.run();
    }
}
