package io.aevum.server.internal.dispatch;

import io.aevum.core.Connection;
import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientFactory;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Link;
import io.aevum.server.internal.transport.Peer;
import java.util.function.Consumer;

/**
 * The client that a primary's commands run as on its replica. It is listed and can be killed like any other. Its
 * replies are dropped, and the {@code replication} package reads its connection.
 */
public final class PrimaryClient {
    private final Dispatcher dispatcher;
    private final Client client;

    /** Makes a {@link PrimaryClient} each time that a replica starts to follow a primary's stream. */
    public static final class Factory {
        private final ClientFactory factory;
        private final ClientRegistry clients;
        private final Dispatcher dispatcher;

        public Factory(ClientFactory factory, ClientRegistry clients, Dispatcher dispatcher) {
            this.factory = factory;
            this.clients = clients;
            this.dispatcher = dispatcher;
        }

        /** Makes one and lists it among the clients. Each error that a command replies with goes to {@code onError}. */
        public PrimaryClient open(Connection connection, Database database, Consumer<String> onError) {
            DiscardingLink link = new DiscardingLink(connection, onError);
            Client client = factory.newClient(Peer.of(connection.stream()), factory.newReply(new ReplyBuffer(), link));
            client.connection().attach(link);
            client.authenticateAs(new Superuser());
            client.becomePrimary();
            client.select(database);
            clients.add(client);
            return new PrimaryClient(dispatcher, client);
        }
    }

    private PrimaryClient(Dispatcher dispatcher, Client client) {
        this.dispatcher = dispatcher;
        this.client = client;
    }

    /** Whether commands may run: not during a pause, and not from inside a slow script. */
    public boolean isReady() {
        return dispatcher.isReadyForPrimary();
    }

    /** Starts a run of commands, of which {@code count} bytes are fresh from the socket. */
    public void beginInput(int count) {
        client.connection().beginInput(count);
    }

    /**
     * Runs a command, even if this server would refuse it from another client. It counts in the statistics like any
     * other.
     */
    public void run(Request request) {
        dispatcher.executeFromPrimary(client, request);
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

    private record DiscardingLink(Connection connection, Consumer<String> errors) implements Link, ReplySink {
        @Override
        public void onError(String message) {
            errors.accept(message);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {}

        @Override
        public void writeShared(byte[] bytes, int offset, int length) {}

        @Override
        public void writeLeased(byte[] bytes, int offset, int length, Lease lease) {
            lease.release();
        }

        @Override
        public void resume() {}

        @Override
        public void enableNagle() {}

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
