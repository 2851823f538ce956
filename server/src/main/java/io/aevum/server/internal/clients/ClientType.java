package io.aevum.server.internal.clients;

import io.aevum.server.internal.config.OutputLimits;

/** The classes of client that CLIENT LIST, CLIENT KILL and the output limits tell apart. */
public enum ClientType {
    NORMAL,
    PUBSUB,
    REPLICA,
    MASTER;

    OutputLimits.Limit limitIn(OutputLimits limits) {
        return switch (this) {
            case NORMAL, MASTER -> limits.normal();
            case PUBSUB -> limits.pubsub();
            case REPLICA -> limits.replica();
        };
    }
}
