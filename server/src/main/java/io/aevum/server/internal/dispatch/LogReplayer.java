package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientFactory;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Peer;
import java.util.function.Consumer;

/** Runs the commands of an append-only file, as a client that has no connection and is in no list or statistic. */
public final class LogReplayer implements Consumer<Request> {
    private final CommandRegistry commands;
    private final Client client;

    public LogReplayer(CommandRegistry commands, ClientFactory factory) {
        this.commands = commands;
        this.client = factory.newInternalClient(Peer.NONE, null);
        client.connection().setMuted(true);
        client.authenticateAs(new Superuser());
    }

    @Override
    public void accept(Request request) {
        commands.invoke(client, ReplaySource.APPEND_ONLY_FILE.find(commands.table(), request), request);
        client.db().valueStore().endCommand();
    }
}
