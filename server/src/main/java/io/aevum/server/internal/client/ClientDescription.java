package io.aevum.server.internal.client;

import io.aevum.server.internal.catalog.Command;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** A client's line in CLIENT LIST, with Redis's fields in Redis's order. */
final class ClientDescription {
    private static final int OUTPUT_BLOCK = ClientConnection.OUTPUT_BLOCK;

    private final StringBuilder line = new StringBuilder();

    private ClientDescription() {}

    static String of(Client client) {
        ClientConnection connection = client.connection();
        Command command = client.lastCommand();
        Transaction transaction = client.transaction();
        TrackingOptions options = client.trackingOptions();
        long firstBlock = Math.min(connection.owedBytes(), OUTPUT_BLOCK);
        long laterBlocks = connection.owedBytes() - firstBlock;
        ClientDescription description = new ClientDescription()
                .add("id", client.id())
                .add("addr", client.peer().address())
                .add("laddr", client.peer().localAddress())
                .add("fd", client.peer().fd())
                .add("name", Objects.requireNonNullElse(client.name(), ""))
                .add("age", TimeUnit.NANOSECONDS.toSeconds(client.ageNanos()))
                .add("idle", TimeUnit.NANOSECONDS.toSeconds(connection.idleNanos()))
                .add("flags", flags(client))
                .add("db", client.db().index())
                .add("sub", client.subscriptions().count(SubscriptionKind.CHANNEL))
                .add("psub", client.subscriptions().count(SubscriptionKind.PATTERN))
                .add("ssub", client.subscriptions().count(SubscriptionKind.SHARD_CHANNEL))
                .add("multi", transaction == null ? -1 : transaction.size())
                .add("watch", client.watchedKeyCount())
                // Held input counts in qbuf whether or not it has been parsed, and no room is set aside for more.
                .add("qbuf", connection.inputBytes())
                .add("qbuf-free", 0)
                .add("argv-mem", connection.heldRequestBytes())
                .add("multi-mem", transaction == null ? 0 : transaction.footprint())
                .add("rbs", firstBlock == 0 ? 0 : OUTPUT_BLOCK)
                .add("rbp", firstBlock)
                .add("obl", firstBlock)
                .add("oll", (laterBlocks + OUTPUT_BLOCK - 1) / OUTPUT_BLOCK)
                .add("omem", laterBlocks)
                .add("tot-mem", connection.footprint())
                .add("events", laterBlocks == 0 ? "r" : "rw")
                .add("cmd", command == null ? "NULL" : command.name())
                .add("user", client.user().name())
                .add("redir", options == null ? -1 : options.redirect())
                .add("resp", client.reply().protocol())
                .add("lib-name", client.libraryName())
                .add("lib-ver", client.libraryVersion())
                .add("tot-net-in", connection.receivedBytes())
                .add("tot-net-out", connection.sentBytes())
                .add("tot-cmds", client.commandsRun())
                .add("read-events", connection.reads());
        if (client.followsRedirects()) {
            description.add("capa", "r");
        }
        return description.line.toString();
    }

    private static String flags(Client client) {
        TrackingOptions options = client.trackingOptions();
        String flags = (client.isMonitor() ? "O" : "")
                + (client.type() == ClientType.REPLICA ? "S" : "")
                + (client.type() == ClientType.MASTER ? "M" : "")
                + (client.type() == ClientType.PUBSUB ? "P" : "")
                + (client.transaction() != null ? "x" : "")
                + (client.isHeld() ? "b" : "")
                + (options != null ? "t" : "")
                + (options != null && options.isRedirectBroken() ? "R" : "")
                + (options != null && options.has(TrackingOptions.Option.BCAST) ? "B" : "")
                + (client.isWatchBroken() ? "d" : "")
                + (client.connection().isOpen() ? "" : "c")
                + (client.peer().isUnixSocket() ? "U" : "")
                + (client.readsFromReplica() ? "r" : "")
                + (client.isNoEvict() ? "e" : "")
                + (client.isNoTouch() ? "T" : "");
        return flags.isEmpty() ? "N" : flags;
    }

    private ClientDescription add(String name, Object value) {
        line.append(line.isEmpty() ? "" : " ").append(name).append('=').append(value);
        return this;
    }
}
