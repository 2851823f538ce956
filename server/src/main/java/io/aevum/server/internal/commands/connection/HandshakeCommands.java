package io.aevum.server.internal.commands.connection;

import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_AUTH;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.access.Users;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.dispatch.ReplicationRole;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** AUTH and HELLO, which say who the client is and which protocol it speaks. */
public final class HandshakeCommands {
    private final Config config;
    private final Users users;
    private final ReplicationRole role;

    public HandshakeCommands(Config config, Users users, ReplicationRole role) {
        this.config = config;
        this.role = role;
        this.users = users;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("connection", AclCategory.CONNECTION);
        family.add("auth", -2, this::auth)
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                .hides((request, index) -> index > 0)
                .doc("1.0.0", "[username] password", "Makes the connection act as a user.");
        family.add("hello", -1, this::hello)
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                .hides(HandshakeCommands::followsAuth)
                .doc(
                        "6.0.0",
                        "[protover:int [AUTH username password] [SETNAME clientname]]",
                        "Chooses the protocol, and describes the server.");
    }

    private void auth(Client client, Request request) {
        if (request.remaining() > 2) {
            throw CommandException.syntax();
        }
        if (request.remaining() == 1 && !users.defaultUser().rules().needsPassword()) {
            throw new CommandException("ERR AUTH <password> called without any password configured for the default"
                    + " user. Are you sure your configuration is correct?");
        }
        login(client, request)
                .accept(request.remaining() == 2 ? request.next() : Slice.of(Users.DEFAULT), request.next());
        client.reply().ok();
    }

    /** In Redis 7.0 each option takes effect as it is read, even if a later one fails. Redis 8 checks them all first. */
    private void hello(Client client, Request request) {
        Reply reply = client.reply();
        long protocol = request.hasNext()
                ? Numbers.toLong(request.next(), "ERR Protocol version is not an integer or out of range")
                : reply.protocol();
        if (protocol != Reply.RESP2 && protocol != Reply.RESP3) {
            throw new CommandException("NOPROTO unsupported protocol version");
        }
        int firstOption = request.position();
        if (reply.isStyle8()) {
            readOptions(request, (name, password) -> {}, ClientCommands::checkName);
            readOptions(request.from(firstOption), login(client, request), name -> {});
            requireAuthentication(client);
            readOptions(
                    request.from(firstOption), (name, password) -> {}, name -> ClientCommands.setName(client, name));
        } else {
            readOptions(request, login(client, request), name -> ClientCommands.setName(client, name));
            requireAuthentication(client);
        }
        String zone = config.get(Settings.AVAILABILITY_ZONE);
        reply.setProtocol((int) protocol);
        reply.map(zone.isEmpty() ? 7 : 8);
        reply.field("server").bulk("redis");
        reply.field("version").bulk(Version.REDIS);
        reply.field("proto").integer(protocol);
        reply.field("id").integer(client.id());
        reply.field("mode").bulk(config.mode());
        reply.field("role").bulk(role.isReplica() ? "replica" : "master");
        reply.field("modules").array(0);
        if (!zone.isEmpty()) {
            reply.field("availability_zone").bulk(zone);
        }
    }

    private static void readOptions(Request request, BiConsumer<Slice, Slice> onAuth, Consumer<Slice> onName) {
        while (request.hasNext()) {
            if (request.accept("AUTH", 2)) {
                onAuth.accept(request.next(), request.next());
            } else if (request.accept("SETNAME", 1)) {
                onName.accept(request.next());
            } else {
                throw new CommandException(
                        "ERR Syntax error in HELLO option '" + request.next().upToZero() + "'");
            }
        }
    }

    private static void requireAuthentication(Client client) {
        if (client.needsAuthentication()) {
            throw new CommandException(
                    "NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO "
                            + (client.reply().isStyle8() ? "<proto> " : "")
                            + "AUTH <user> <pass> option can be used to authenticate the client and select the"
                            + " RESP protocol version at the same time");
        }
    }

    /** Takes a user's name and a password. */
    private BiConsumer<Slice, Slice> login(Client client, Request request) {
        return (name, password) -> {
            if (!users.authenticate(client, request.get(0), name, password)) {
                throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
            }
        };
    }

    private static boolean followsAuth(Request request, int index) {
        return (index > 1 && request.get(index - 1).is("AUTH"))
                || (index > 2 && request.get(index - 2).is("AUTH"));
    }
}
