package io.aevum.server.internal.client;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.transport.Peer;
import io.aevum.server.internal.transport.ServerStatistics;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes clients, each in database 0 and acting as the default user. It does not add them to the registry. */
public final class ClientFactory {
    private final Config config;
    private final ReplyBuffer replies;
    private final Database firstDatabase;
    private final User defaultUser;
    private final Propagation propagation;
    private final Function<Client, ClientConnection> newConnection;
    private long lastId = ClientRegistry.NO_ID;

    public ClientFactory(
            Config config,
            Keyspace keyspace,
            User defaultUser,
            Propagation propagation,
            ReplyBuffer replies,
            ClientRegistry registry,
            ClientLimits limits,
            ServerStatistics statistics) {
        this.config = config;
        this.replies = replies;
        this.firstDatabase = keyspace.database(0);
        this.defaultUser = defaultUser;
        this.propagation = propagation;
        this.newConnection =
                client -> new ClientConnection(client, replies, registry, limits, keyspace.clock(), statistics);
    }

    public User defaultUser() {
        return defaultUser;
    }

    /**
     * Makes a client with the next id.
     *
     * @param ownReply where its replies go, or null if they go to its connection
     */
    public Client newClient(Peer peer, @Nullable Reply ownReply) {
        return create(++lastId, peer, ownReply);
    }

    /** Like {@link #newClient}, for one that has no id and no socket, and so can never wait: a script's, or a log's. */
    public Client newInternalClient(Peer peer, @Nullable Reply ownReply) {
        Client client = create(ClientRegistry.NO_ID, peer, ownReply);
        client.setNested(true);
        return client;
    }

    /** Makes the writer for a client whose replies do not go to a connection. */
    public Reply newReply(ReplyBuffer buffer, ReplySink sink) {
        return new Reply(buffer, sink, config);
    }

    private Client create(long id, Peer peer, @Nullable Reply ownReply) {
        return new Client(
                id,
                peer,
                firstDatabase,
                defaultUser,
                propagation,
                newConnection,
                connection -> ownReply == null ? newReply(replies, connection) : ownReply);
    }
}
