package io.aevum.server.internal.commands.connection;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.commands.support.BlockingTimeouts;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.ClientPause;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** The subcommands of CLIENT that concern other connections. */
public final class ClientControlCommands {
    private final ClientRegistry clients;
    private final ClientPause pause;
    private final BlockedClients blockedClients;
    private final Predicate<String> userExists;

    public ClientControlCommands(
            ClientRegistry clients, ClientPause pause, BlockedClients blockedClients, Predicate<String> userExists) {
        this.blockedClients = blockedClients;
        this.clients = clients;
        this.pause = pause;
        this.userExists = userExists;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("connection", AclCategory.CONNECTION);
        String type = "[TYPE <NORMAL | MASTER | SLAVE | REPLICA | PUBSUB>]";
        family.add("client|list", -2, this::list)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.VARIES)
                .doc("2.4.0", type + " [ID client-id:int ...]", "Describes the connections.");
        family.add("client|kill", -3, this::kill)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc(
                        "2.4.0",
                        "[address] [ID client-id:int] " + type
                                + " [USER username] [ADDR address] [LADDR address] [SKIPME <YES | NO>] [MAXAGE maxage:int]",
                        "Closes connections.");
        family.add("client|pause", -3, this::pause)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("3.0.0", "timeout:int [WRITE | ALL]", "Holds requests back for some milliseconds.");
        family.add("client|unpause", 2, this::unpause)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("6.2.0", "", "Ends a pause.");
        family.add("client|unblock", -3, this::unblock)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("5.0.0", "client-id:int [TIMEOUT | ERROR]", "Ends another connection's wait for a key.");
    }

    private void list(Client client, Request request) {
        clients.commitReplies();
        List<Client> listed = new ArrayList<>();
        if (request.accept("ID", 1)) {
            while (request.hasNext()) {
                Client found = clients.find(Numbers.toLong(request.next(), "ERR Invalid client ID"));
                if (found != null) {
                    listed.add(found);
                }
            }
        } else {
            listed.addAll(clients.all());
            if (request.remaining() == 2 && request.accept("TYPE")) {
                listed.removeIf(ofType(request.next()).negate());
            }
            request.expectEnd();
        }
        StringBuilder lines = new StringBuilder();
        listed.forEach(other -> lines.append(other.describe()).append('\n'));
        client.reply().verbatim(lines.toString());
    }

    private void kill(Client client, Request request) {
        boolean byBareAddress = request.remaining() == 1;
        Predicate<Client> filter = byBareAddress ? at(request.next()) : parseFilters(client, request);
        List<Client> victims = clients.all().stream().filter(filter).toList();
        if (!byBareAddress) {
            client.reply().integer(victims.size());
        } else if (victims.isEmpty()) {
            throw new CommandException("ERR No such client");
        } else {
            client.reply().ok();
        }
        victims.forEach(victim -> clients.kill(victim, client));
    }

    /** A victim must pass every filter. Of one kind given twice, the later counts. */
    private Predicate<Client> parseFilters(Client client, Request request) {
        Map<String, Predicate<Client>> filters = new HashMap<>();
        boolean skipMe = true;
        while (request.hasNext()) {
            if (request.accept("ID", 1)) {
                long id = Numbers.toLong(request.next(), 1, Long.MAX_VALUE, "ERR client-id should be greater than 0");
                filters.put("id", other -> other.id() == id);
            } else if (request.accept("TYPE", 1)) {
                filters.put("type", ofType(request.next()));
            } else if (request.accept("ADDR", 1)) {
                filters.put("addr", at(request.next()));
            } else if (request.accept("LADDR", 1)) {
                String address = request.next().toString();
                filters.put("laddr", other -> other.peer().localAddress().equals(address));
            } else if (request.accept("USER", 1)) {
                filters.put("user", actingAs(request.next().toString()));
            } else if (request.accept("MAXAGE", 1)) {
                filters.put("maxage", atLeastAsOldAs(request.next()));
            } else if (request.accept("SKIPME", 1)) {
                skipMe = request.nextChoice("YES", "NO");
            } else {
                throw CommandException.syntax();
            }
        }
        return filters.values().stream().reduce(skipMe ? Predicate.not(client::equals) : any -> true, Predicate::and);
    }

    private static Predicate<Client> at(Slice address) {
        String text = address.toString();
        return other -> other.peer().address().equals(text);
    }

    private static Predicate<Client> atLeastAsOldAs(Slice word) {
        long seconds = Numbers.toLong(word, "ERR maxage is not an integer or out of range");
        if (seconds <= 0) {
            throw new CommandException("ERR maxage should be greater than 0");
        }
        return other -> TimeUnit.NANOSECONDS.toSeconds(other.ageNanos()) >= seconds;
    }

    private Predicate<Client> actingAs(String name) {
        if (!userExists.test(name)) {
            throw new CommandException("ERR No such user '" + name + "'");
        }
        return other -> other.user().name().equals(name);
    }

    private static Predicate<Client> ofType(Slice name) {
        for (ClientType type : ClientType.values()) {
            if (name.is(type.name()) || (type == ClientType.REPLICA && name.is("SLAVE"))) {
                return other -> other.type() == type;
            }
        }
        throw new CommandException("ERR Unknown client type '" + name.upToZero() + "'");
    }

    private void pause(Client client, Request request) {
        if (request.remaining() > 2) {
            throw Subcommands.misuse(request);
        }
        Slice timeout = request.next();
        ClientPause.Mode mode = request.accept("WRITE") ? ClientPause.Mode.WRITE : ClientPause.Mode.ALL;
        if (request.hasNext() && !request.accept("ALL")) {
            throw new CommandException("ERR CLIENT PAUSE mode must be WRITE or ALL");
        }
        long millis = BlockingTimeouts.ofMillis(timeout);
        // An end past what a long holds wraps around in Redis, to a time that has passed.
        if (millis <= Long.MAX_VALUE - client.db().now()) {
            pause.begin(mode, millis);
        }
        client.reply().ok();
    }

    private void unpause(Client client, Request request) {
        pause.end();
        client.reply().ok();
    }

    private void unblock(Client client, Request request) {
        if (request.remaining() > 2) {
            throw Subcommands.misuse(request);
        }
        boolean withError = request.from(3).accept("ERROR");
        if (request.hasNext() && !request.accept("TIMEOUT")) {
            throw new CommandException("ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        }
        Client target = clients.find(request.getLong(2));
        String error = withError ? "UNBLOCKED client unblocked via CLIENT UNBLOCK" : null;
        client.reply().integer(target != null && blockedClients.interrupt(target, error));
    }
}
