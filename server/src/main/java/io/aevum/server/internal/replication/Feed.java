package io.aevum.server.internal.replication;

import io.aevum.server.internal.client.Effects;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.persistence.CommandLog;
import io.aevum.server.internal.protocol.Request;

/** Adds a primary's changes to its backlog. */
final class Feed implements Effects.Feed {
    private final SharedBytes backlog;
    private final CommandLog commands = new CommandLog();
    private final Runnable onLoss;
    private boolean lost;

    /** Calls {@code onLoss} if the heap has no room for a change, after which the backlog leads nowhere. */
    Feed(SharedBytes backlog, Runnable onLoss) {
        this.backlog = backlog;
        this.onLoss = onLoss;
    }

    /** For a replica that starts to read here. */
    void forgetSelection() {
        commands.forgetSelection();
    }

    /** For between units: adds a command that is for the replicas alone. */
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

    private void lose() {
        lost = true;
        onLoss.run();
    }
}
