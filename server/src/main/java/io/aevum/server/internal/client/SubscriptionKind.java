package io.aevum.server.internal.client;

/** What a subscription names. Each kind has its own commands, and the same name in two kinds is two subscriptions. */
public enum SubscriptionKind {
    CHANNEL(""),
    PATTERN("p"),
    SHARD_CHANNEL("s");

    private final String prefix;

    SubscriptionKind(String prefix) {
        this.prefix = prefix;
    }

    /** What comes before "subscribe" or "message" in the names of its commands and pushes. */
    public String prefix() {
        return prefix;
    }
}
