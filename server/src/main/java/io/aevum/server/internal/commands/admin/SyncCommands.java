package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_ASYNC_LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NO_MULTI;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.persistence.Snapshotter;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.replication.PrimaryLink;
import io.aevum.server.internal.replication.Replica;
import io.aevum.server.internal.replication.Replication;

/** The commands that a replica sends to its primary: SYNC, PSYNC and REPLCONF. */
public final class SyncCommands {
    private static final int MAX_HOST_LENGTH = 255;
    private static final int MAX_WORD_SHOWN = 128;

    private final Replication replication;

    public SyncCommands(Replication replication) {
        this.replication = replication;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("server");
        family.add("replconf", -1, this::replconf)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE, ALLOW_BUSY)
                .doc("3.0.0", "", "Tells a primary about its replica.");
        family.add("psync", -3, this::psync)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
                .doc(
                        "2.8.0",
                        "replicationid offset:int",
                        "Asks for the stream of changes from an offset, or after a snapshot.");
        family.add("sync", 1, this::sync)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
                .doc("1.0.0", "", "Asks for a snapshot, and the stream of changes after it.");
    }

    private void replconf(Client client, Request request) {
        if (request.remaining() % 2 != 0) {
            throw CommandException.syntax();
        }
        Replica replica = replication.replicas().of(client);
        while (request.hasNext()) {
            if (request.accept("ACK")) {
                replica.acknowledge(Decimals.parse(request.next()));
                replication.waits().onAcknowledgement();
                if (request.accept("FACK", 1)) {
                    replica.acknowledgeSync(Decimals.parse(request.next()));
                    replication.syncWaits().recheck();
                }
                return;
            }
            if (request.accept("GETACK") || client.type() == ClientType.REPLICA) {
                return;
            }
            describe(replica, request);
        }
        client.reply().ok();
    }

    private static void describe(Replica replica, Request request) {
        if (request.accept("listening-port")) {
            replica.setPort(request.nextLong());
        } else if (request.accept("ip-address")) {
            replica.setHost(host(request.next()));
        } else if (request.accept("capa")) {
            replica.addCapability(request.next());
        } else if (request.accept("version")) {
            replica.setValkeyVersion(request.next());
        } else if (request.accept("rdb-only")) {
            replica.setSnapshotOnly(Numbers.toLong(request.next(), 0, 1) == 1);
        } else if (request.accept("rdb-filter-only")) {
            replica.setScope(scope(request.next()));
        } else {
            throw new CommandException(
                    "ERR Unrecognized REPLCONF option: " + request.next().excerpt(MAX_WORD_SHOWN));
        }
    }

    private static String host(Slice word) {
        if (word.length() > MAX_HOST_LENGTH) {
            throw new CommandException(
                    "ERR REPLCONF ip-address provided by replica instance is too long: " + word.length() + " bytes");
        }
        if (!HostAndPort.isHost(word.toString())) {
            throw new CommandException(
                    "ERR REPLCONF ip-address provided by replica instance is no host name or address");
        }
        return word.toString();
    }

    private static Snapshotter.Scope scope(Slice filter) {
        if (!filter.isEmpty() && !filter.is("functions")) {
            throw new CommandException("ERR Unsupported rdb-filter-only option: " + filter.excerpt(MAX_WORD_SHOWN));
        }
        return filter.isEmpty() ? Snapshotter.Scope.NOTHING : Snapshotter.Scope.FUNCTIONS;
    }

    private void psync(Client client, Request request) {
        String id = request.get(1).excerpt(MAX_WORD_SHOWN);
        if (request.from(3).accept("FAILOVER")) {
            takeOver(id);
        }
        checkReady();
        replication.replicas().psync(client, id, request.getLong(2) - 1);
    }

    private void sync(Client client, Request request) {
        checkReady();
        replication.replicas().sync(client);
    }

    /** The last step of the primary's FAILOVER. */
    private void takeOver(String id) {
        if (replication.link() == null) {
            throw new CommandException("ERR PSYNC FAILOVER can't be sent to a master.");
        }
        if (!id.equalsIgnoreCase(replication.history().id())) {
            throw new CommandException("ERR PSYNC FAILOVER replid must match my replid.");
        }
        replication.becomePrimary();
    }

    private void checkReady() {
        PrimaryLink link = replication.link();
        if (replication.failover().isRunning()) {
            throw new CommandException("NOMASTERLINK Can't SYNC while failing over");
        }
        if (link != null && link.state() != PrimaryLink.State.CONNECTED) {
            throw new CommandException("NOMASTERLINK Can't SYNC while not connected with my master");
        }
    }
}
