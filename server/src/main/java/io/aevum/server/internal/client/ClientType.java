package io.aevum.server.internal.client;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.OutputLimits;
import io.aevum.server.internal.config.Settings;

/** The classes of client that CLIENT LIST, CLIENT KILL and the output limits tell apart. */
public enum ClientType {
    NORMAL,
    PUBSUB,
    REPLICA,
    MASTER;

    /** The most that the replicas' backlog may take, whatever the settings say. */
    public static final long MAX_BACKLOG = Runtime.getRuntime().maxMemory() / 8;

    long hardLimit(Config config) {
        long hard = limitIn(config).hard();
        if (this != REPLICA) {
            return hard;
        }
        // A replica's limit is at least the backlog's size: the backlog keeps those bytes anyway, so closing the
        // replica would free nothing.
        return hard == 0 ? MAX_BACKLOG : Math.min(Math.max(hard, config.get(Settings.REPL_BACKLOG_SIZE)), MAX_BACKLOG);
    }

    OutputLimits.Limit limitIn(Config config) {
        OutputLimits limits = config.get(Settings.CLIENT_OUTPUT_BUFFER_LIMIT);
        return switch (this) {
            case NORMAL, MASTER -> limits.normal();
            case PUBSUB -> limits.pubsub();
            case REPLICA -> limits.replica();
        };
    }
}
