package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;

/** Keeps the data within {@code maxmemory}. */
public final class Eviction {
    private final Config config;
    private final Keyspace keyspace;

    public Eviction(Config config, Keyspace keyspace) {
        this.config = config;
        this.keyspace = keyspace;
    }

    /** Called before each command. Returns whether there is room for one that needs more memory. */
    public boolean makeRoom() {
        long limit = config.get(Settings.MAXMEMORY);
        return limit == 0 || keyspace.footprint() <= limit;
    }
}
