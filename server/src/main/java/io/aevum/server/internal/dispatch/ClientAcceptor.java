package io.aevum.server.internal.dispatch;

import io.aevum.core.Stream;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientFactory;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Peer;
import io.aevum.server.internal.transport.RequestHandler;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import io.aevum.server.internal.transport.Transport;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;

/** Makes a client of each new connection, whose requests then go to the {@link Dispatcher}; or turns it away. */
public final class ClientAcceptor {
    private static final String PROTECTED_MODE = "DENIED Redis is running in protected mode: the default user has no"
            + " password, so only connections from this host are accepted. Set requirepass, or if the network is"
            + " trusted, set protected-mode to no.";

    private final Config config;
    private final ServerClock clock;
    private final Transport transport;
    private final ClientFactory factory;
    private final ClientRegistry clients;
    private final User defaultUser;
    private final Dispatcher dispatcher;
    private final PipelinePrefetcher prefetcher;
    private final ServerStatistics statistics;
    private final System.Logger log;

    public ClientAcceptor(
            Config config,
            ServerClock clock,
            Transport transport,
            ClientFactory factory,
            ClientRegistry clients,
            Dispatcher dispatcher,
            ServerStatistics statistics,
            System.Logger log) {
        this.config = config;
        this.clock = clock;
        this.transport = transport;
        this.factory = factory;
        this.clients = clients;
        this.defaultUser = factory.defaultUser();
        this.dispatcher = dispatcher;
        this.prefetcher = new PipelinePrefetcher(dispatcher);
        this.statistics = statistics;
        this.log = log;
    }

    public void accept(Stream stream) {
        Peer peer = Peer.of(stream);
        if (clients.count() >= config.get(Settings.MAXCLIENTS)) {
            transport.refuse(stream, "ERR max number of clients reached");
        } else if (!peer.isLocal() && defaultUser.needsNoPassword() && config.get(Settings.PROTECTED_MODE)) {
            transport.refuse(stream, PROTECTED_MODE);
        } else {
            clock.refresh();
            Client client = factory.newClient(peer, null);
            client.connection()
                    .attach(transport.open(stream, client.connection(), new Requests(client, dispatcher, prefetcher)));
            clients.add(client);
            statistics.add(Counter.CONNECTIONS_RECEIVED, 1);
            log.log(Level.DEBUG, () -> "Accepted " + peer.address());
        }
    }

    /** Frees the memory that unusually long requests have left behind. */
    public void trimBuffers() {
        transport.trimBuffers();
        prefetcher.trim();
    }

    private record Requests(Client client, Dispatcher dispatcher, PipelinePrefetcher prefetcher)
            implements RequestHandler {
        @Override
        public void execute(Request request) {
            dispatcher.execute(client, request);
        }

        @Override
        public void executeBatches(ByteBuffer input) {
            prefetcher.run(client, input);
        }
    }
}
