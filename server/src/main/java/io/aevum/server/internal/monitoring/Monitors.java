package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Peer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The clients that have sent MONITOR, and the line that each command sends them. */
public final class Monitors {
    /** Stands in for a password or the like. */
    static final String REDACTED = "(redacted)";

    private final ServerClock clock;
    private final List<Client> watchers = new ArrayList<>();

    public Monitors(ServerClock clock) {
        this.clock = clock;
    }

    public void add(Client client) {
        client.becomeMonitor();
        watchers.add(client);
    }

    public void remove(Client client) {
        if (client.isMonitor()) {
            watchers.remove(client);
        }
    }

    boolean isEmpty() {
        return watchers.isEmpty();
    }

    void show(Client client, Command command, Request request) {
        if (command.is(CommandFlag.ADMIN)) {
            return;
        }
        try {
            String line = describe(client, command, request);
            watchers.forEach(watcher -> watcher.reply().status(line));
        } catch (OutOfMemoryError e) {
            // Quoting can make a value four times as long. If the heap has no room for that, the monitors are closed,
            // and the client that sent the command is unharmed.
            watchers.forEach(watcher -> watcher.connection().close());
        }
    }

    private String describe(Client client, Command command, Request request) {
        long micros = clock.readMicros();
        StringBuilder line = new StringBuilder(String.format(
                Locale.ROOT,
                "%d.%06d [%d %s]",
                micros / 1_000_000,
                micros % 1_000_000,
                client.db().index(),
                origin(client.peer())));
        for (int i = 0; i < request.count(); i++) {
            line.append(' ')
                    .append(Words.quote(
                            command.isSecret(request, i)
                                    ? REDACTED
                                    : request.get(i).toString()));
        }
        return line.toString();
    }

    private static String origin(Peer peer) {
        String address = peer.address();
        return peer.isUnixSocket() ? "unix:" + address.substring(0, address.lastIndexOf(':')) : address;
    }
}
