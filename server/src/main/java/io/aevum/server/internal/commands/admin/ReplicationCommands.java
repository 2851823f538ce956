package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.BLOCKING;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_ASYNC_LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.BlockingTimeouts;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.replication.Failover;
import io.aevum.server.internal.replication.PrimaryLink;
import io.aevum.server.internal.replication.Replica;
import io.aevum.server.internal.replication.Replication;
import java.util.List;
import java.util.Locale;

/** The commands with which operators and applications control and inspect replication. */
public final class ReplicationCommands {
    private final Replication replication;

    public ReplicationCommands(Replication replication) {
        this.replication = replication;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("server");
        family.add("replicaof", 3, this::replicaof)
                .flags(ADMIN, NOSCRIPT, STALE, NO_ASYNC_LOADING)
                .doc(
                        "5.0.0",
                        "<host port:int | NO ONE>",
                        "Makes the server a replica of another, or with NO ONE a primary.");
        family.add("slaveof", 3, this::replicaof)
                .flags(ADMIN, NOSCRIPT, STALE, NO_ASYNC_LOADING)
                .doc("1.0.0", "<host port:int | NO ONE>", "Is the old name of REPLICAOF.");
        family.add("failover", -1, this::failover)
                .flags(ADMIN, NOSCRIPT, STALE)
                .doc(
                        "6.2.0",
                        "[TO host port:int [FORCE]] [ABORT] [TIMEOUT milliseconds:int]",
                        "Trades places with a replica, and loses no write.");
        family.add("role", 1, this::role)
                .flags(NOSCRIPT, LOADING, STALE, FAST)
                .in(AclCategory.ADMIN, AclCategory.DANGEROUS)
                .doc("2.8.12", "", "Returns the server's part in replication.");
        CommandRegistry.Family generic = registry.family("generic", AclCategory.CONNECTION);
        generic.add("waitaof", 4, this::awaitSync)
                .flags(BLOCKING)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.MINIMUM)
                .doc(
                        "7.2.0",
                        "numlocal:int numreplicas:int timeout:int",
                        "Waits for the connection's writes to be synced to the append-only file, here and on replicas.");
        generic.add("wait", 3, this::await)
                .flags(BLOCKING)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.MINIMUM)
                .doc("3.0.0", "numreplicas:int timeout:int", "Waits for replicas to confirm the connection's writes.");
    }

    private void replicaof(Client client, Request request) {
        if (replication.failover().isRunning()) {
            throw new CommandException("ERR REPLICAOF not allowed while failing over.");
        }
        if (request.get(1).is("NO") && request.get(2).is("ONE")) {
            replication.becomePrimary();
            client.reply().ok();
            return;
        }
        int port = (int) Numbers.toLong(request.get(2), 0, HostAndPort.MAX_PORT, "ERR Invalid master port");
        if (!HostAndPort.isHost(request.get(1).toString())) {
            throw new CommandException("ERR Invalid master host");
        }
        HostAndPort primary = new HostAndPort(request.get(1).toString(), port);
        PrimaryLink link = replication.link();
        if (link != null && link.primary().isSameAs(primary)) {
            client.reply().status("OK Already connected to specified master");
        } else {
            replication.follow(primary);
            client.reply().ok();
        }
    }

    private void failover(Client client, Request request) {
        if (request.remaining() == 1 && request.accept("ABORT")) {
            if (!replication.failover().isRunning()) {
                throw new CommandException("ERR No failover in progress.");
            }
            replication.failover().abort("FAILOVER ABORT was sent");
        } else {
            Failover.Options order = readOrder(request);
            check(order);
            replication.failover().begin(order);
        }
        client.reply().ok();
    }

    private static Failover.Options readOrder(Request request) {
        HostAndPort target = null;
        long timeout = Failover.FOREVER;
        boolean force = false;
        while (request.hasNext()) {
            if (timeout == Failover.FOREVER && request.accept("TIMEOUT", 1)) {
                timeout = request.nextLong();
                if (timeout <= 0) {
                    throw new CommandException("ERR FAILOVER timeout must be greater than 0");
                }
            } else if (target == null && request.accept("TO", 2)) {
                String host = request.next().toString();
                target = new HostAndPort(host, (int) Math.max(Math.min(request.nextLong(), Integer.MAX_VALUE), 0));
            } else if (!force && request.accept("FORCE")) {
                force = true;
            } else {
                throw CommandException.syntax();
            }
        }
        return new Failover.Options(target, timeout, force);
    }

    private void check(Failover.Options order) {
        List<Replica> replicas = replication.replicas().all();
        HostAndPort target = order.target();
        if (replication.failover().isRunning()) {
            throw new CommandException("ERR FAILOVER already in progress.");
        }
        if (replication.link() != null) {
            throw new CommandException("ERR FAILOVER is not valid when server is a replica.");
        }
        if (replicas.isEmpty()) {
            throw new CommandException("ERR FAILOVER requires connected replicas.");
        }
        if (order.force() && (target == null || order.timeoutMillis() == Failover.FOREVER)) {
            throw new CommandException(
                    "ERR FAILOVER with force option requires both a timeout and target HOST and IP.");
        }
        if (target != null) {
            Replica named = replicas.stream()
                    .filter(replica ->
                            replica.address().filter(target::isSameAs).isPresent())
                    .findFirst()
                    .orElseThrow(() -> new CommandException("ERR FAILOVER target HOST and PORT is not a replica."));
            if (!named.isOnline()) {
                throw new CommandException("ERR FAILOVER target replica is not online.");
            }
        }
    }

    private void role(Client client, Request request) {
        Reply reply = client.reply();
        PrimaryLink link = replication.link();
        if (link != null) {
            reply.array(5);
            reply.bulk("slave");
            reply.bulk(link.primary().host());
            reply.integer(link.primary().port());
            reply.bulk(link.state().name().toLowerCase(Locale.ROOT));
            reply.integer(
                    link.state() == PrimaryLink.State.CONNECTED
                            ? replication.history().offset()
                            : -1);
            return;
        }
        List<Replica> online =
                replication.replicas().all().stream().filter(Replica::isOnline).toList();
        reply.array(3);
        reply.bulk("master");
        reply.integer(replication.history().offset());
        reply.array(online.size());
        for (Replica replica : online) {
            reply.array(3);
            reply.bulk(replica.host());
            reply.bulk(replica.port());
            reply.bulk(replica.ackedOffset());
        }
    }

    private void awaitSync(Client client, Request request) {
        boolean local = Numbers.toLong(request.next(), 0, 1) == 1;
        long replicas =
                Numbers.toLong(request.next(), 0, Long.MAX_VALUE, "ERR value is out of range, must be positive");
        long timeout = BlockingTimeouts.ofMillis(request.next());
        if (replication.link() != null) {
            throw new CommandException("ERR WAITAOF cannot be used with replica instances. Please also note that writes"
                    + " to replicas are just local and are not propagated.");
        }
        replication.syncWaits().await(client, local, replicas, timeout);
    }

    private void await(Client client, Request request) {
        if (replication.link() != null) {
            throw new CommandException(
                    "ERR WAIT cannot be used with replica instances. Please also note that since Redis"
                            + " 4.0 if a replica is configured to be writable (which is not the default) writes to replicas are"
                            + " just local and are not propagated.");
        }
        replication.waits().await(client, request.getLong(1), BlockingTimeouts.ofMillis(request.get(2)));
    }
}
