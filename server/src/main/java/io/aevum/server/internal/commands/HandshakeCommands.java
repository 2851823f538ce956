package io.aevum.server.internal.commands;

import static io.aevum.server.internal.clients.Flag.ALLOW_BUSY;
import static io.aevum.server.internal.clients.Flag.FAST;
import static io.aevum.server.internal.clients.Flag.LOADING;
import static io.aevum.server.internal.clients.Flag.NOSCRIPT;
import static io.aevum.server.internal.clients.Flag.NO_AUTH;
import static io.aevum.server.internal.clients.Flag.STALE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.clients.Category;
import io.aevum.server.internal.clients.Client;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;

/** Saying who the client is and which protocol it speaks. */
public final class HandshakeCommands {
    private HandshakeCommands() {}

    public static void register(CommandTable table) {
        CommandTable.Family family = table.family("connection", Category.CONNECTION);
        family.add("hello", -1, HandshakeCommands::hello)
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
                .doc(
                        "6.0.0",
                        "[protover:int [AUTH username password] [SETNAME clientname]]",
                        "Chooses the protocol, and describes the server.");
    }

    private static void hello(Client client, Request request) {
        Reply reply = client.reply();
        long protocol = request.hasNext()
                ? Numbers.toLong(request.next(), "ERR Protocol version is not an integer or out of range")
                : reply.protocol();
        if (protocol != Reply.RESP2 && protocol != Reply.RESP3) {
            throw new CommandException("NOPROTO unsupported protocol version");
        }
        while (request.hasNext()) {
            if (request.accept("AUTH", 2)) {
                authenticate(request.next());
                request.next();
            } else if (request.accept("SETNAME", 1)) {
                ClientCommands.setName(client, request.next());
            } else {
                String option = request.next().excerpt(Integer.MAX_VALUE);
                throw new CommandException("ERR Syntax error in HELLO option '" + option + "'");
            }
        }
        reply.setProtocol((int) protocol);
        reply.map(7);
        reply.field("server").bulk("redis");
        reply.field("version").bulk(Version.REDIS);
        reply.field("proto").integer(protocol);
        reply.field("id").integer(client.id());
        reply.field("mode").bulk("standalone");
        reply.field("role").bulk("master");
        reply.field("modules").array(0);
    }

    /** There is one user, who needs no password. */
    private static void authenticate(Slice user) {
        if (!user.toString().equals("default")) {
            throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
        }
    }
}
