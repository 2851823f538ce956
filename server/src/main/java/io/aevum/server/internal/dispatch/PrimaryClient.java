package io.aevum.server.internal.dispatch;

import io.aevum.core.Connection;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Link;
import io.aevum.server.internal.transport.Peer;
import java.util.function.Consumer;

/**
 * The client that a primary's commands run as on its replica. It is listed and can be killed like any other, but its
 * connection belongs to the replication above this package, and its replies go nowhere.
 */
public final class PrimaryClient {
    private final Clients clients;
    private final Client client;

    /** Adds it to the clients. Each error that a command replies with goes to {@code onError}. */
    public PrimaryClient(Clients clients, Connection connection, Database database, Consumer<String> onError) {
        Outlet outlet = new Outlet(connection, onError);
        this.clients = clients;
        this.client = clients.enlist(Peer.of(connection.stream()), new Reply(new ReplyBuffer(), outlet, clients.config));
        client.connection().attach(outlet);
        client.authenticateAs(new Superuser());
        client.becomePrimary();
        client.select(database);
    }

    /** Whether commands may run: not during a pause, and not from inside a slow script. */
    public boolean isReady() {
        return !clients.dispatcher.pause().isInForce()
                && !clients.dispatcher.admission().isBusy();
    }

    /** Starts a run of commands, of which {@code count} bytes are fresh from the socket. */
    public void beginInput(int count) {
        client.connection().beginInput(count);
    }

    /** Runs a command, which nothing refuses for the state that this server is in. It counts like any client's. */
    public void run(Request request) {
        Dispatcher dispatcher = clients.dispatcher;
        Command command;
        try {
            command = ReplaySource.STREAM.find(dispatcher.table(), request);
        } catch (CommandException e) {
            Dispatcher.refuse(client, null, e.reply());
            return;
        }
        client.setLastCommand(command);
        dispatcher.admission().makeRoom();
        dispatcher.queueOrRun(client, command, request);
        dispatcher.blockedClients().serveReady();
    }

    public boolean isInTransaction() {
        return client.transaction() != null;
    }

    public Database db() {
        return client.db();
    }

    public void close() {
        client.connection().close();
    }

    private record Outlet(Connection connection, Consumer<String> errors) implements Link, ReplySink {
        @Override
        public void onError(String message) {
            errors.accept(message);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {}

        @Override
        public void writeShared(byte[] bytes, int offset, int length) {}

        @Override
        public void resume() {}

        @Override
        public void allowDelay() {}

        @Override
        public void closeAfterFlush() {
            connection.closeAfterFlush();
        }

        @Override
        public void close(boolean flush) {
            connection.close();
        }
    }
}
