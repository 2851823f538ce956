package io.aevum.server.internal.commands.connection;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;

/** The subcommands of CLIENT that concern the connection that sends them. */
public final class ClientCommands {
    private ClientCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = Subcommands.declare(
                registry,
                "connection",
                "client",
                "2.4.0",
                "Inspects and controls connections.",
                AclCategory.CONNECTION);
        family.add("client|id", 2, (client, request) -> client.reply().integer(client.id()))
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("5.0.0", "", "Returns this connection's id.");
        family.add("client|getname", 2, (client, request) -> client.reply().bulk(client.name()))
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("2.6.9", "", "Returns this connection's name.");
        family.add("client|setname", 3, ClientCommands::setname)
                .flags(NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("2.6.9", "connection-name", "Names this connection.");
        family.add("client|setinfo", 4, ClientCommands::setinfo)
                .flags(NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("7.2.0", "<LIB-NAME libname | LIB-VER libver>", "Says which library this connection uses.");
        family.add("client|info", 2, ClientCommands::info)
                .flags(NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.VARIES)
                .doc("6.2.0", "", "Describes this connection.");
        family.add("client|reply", 3, ClientCommands::reply)
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("3.2.0", "<ON | OFF | SKIP>", "Turns this connection's replies off or on, or skips the next.");
        family.add("client|no-evict", 3, ClientCommands::noEvict)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("7.0.0", "<ON | OFF>", "Exempts this connection from maxmemory-clients.");
        family.add("client|no-touch", 3, ClientCommands::noTouch)
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("7.2.0", "<ON | OFF>", "Keeps this connection's commands from counting as uses of keys.");
        family.add("client|capa", -3, ClientCommands::capa)
                .flags(NOSCRIPT, LOADING, STALE, ALLOW_BUSY)
                .doc("8.0.0", "capability ...", "With redirect, lets a replica send this connection to its primary.");
    }

    /** An empty name removes the name. */
    static void setName(Client client, Slice name) {
        client.setName(name.isEmpty() ? null : checkName(name));
    }

    static String checkName(Slice name) {
        return word(name, "Client names");
    }

    private static void setname(Client client, Request request) {
        setName(client, request.next());
        client.reply().ok();
    }

    private static void setinfo(Client client, Request request) {
        String attribute = request.get(2).upToZero();
        if (request.accept("LIB-NAME")) {
            client.setLibraryName(word(request.next(), attribute));
        } else if (request.accept("LIB-VER")) {
            client.setLibraryVersion(word(request.next(), attribute));
        } else {
            throw new CommandException("ERR Unrecognized option '" + attribute + "'");
        }
        client.reply().ok();
    }

    private static void info(Client client, Request request) {
        client.reply().verbatim(client.describe() + "\n");
    }

    private static void reply(Client client, Request request) {
        Client.ReplyMode mode = request.nextOf(Client.ReplyMode.class);
        client.setReplyMode(mode);
        if (mode == Client.ReplyMode.ON) {
            client.reply().ok();
        }
    }

    private static void noTouch(Client client, Request request) {
        client.setNoTouch(request.nextChoice("ON", "OFF"));
        client.reply().ok();
    }

    /** An unknown capability is ignored, so that newer clients work. */
    private static void capa(Client client, Request request) {
        while (request.hasNext()) {
            if (request.next().is("redirect")) {
                client.enableRedirects();
            }
        }
        client.reply().ok();
    }

    private static void noEvict(Client client, Request request) {
        client.setNoEvict(request.nextChoice("ON", "OFF"));
        client.reply().ok();
    }

    /** Such text is shown among other fields, which a space or a line break would let it forge. */
    private static String word(Slice text, String what) {
        for (int i = 0; i < text.length(); i++) {
            if (text.byteAt(i) < '!' || text.byteAt(i) > '~') {
                throw new CommandException("ERR " + what + " cannot contain spaces, newlines or special characters.");
            }
        }
        return text.toString();
    }
}
