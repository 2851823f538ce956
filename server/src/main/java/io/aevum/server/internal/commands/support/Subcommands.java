package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Declares the commands that only hold subcommands, and gives each a HELP that is drawn from the table. */
public final class Subcommands {
    /** The versions in which HELP came to the containers that Redis first had without it. */
    private static final Map<String, String> LATE_HELP = Map.of(
            "client", "5.0.0", "config", "5.0.0", "script", "5.0.0", "object", "6.2.0", "pubsub", "6.2.0", "slowlog",
            "6.2.0", "hotkeys", "8.6.1");

    private Subcommands() {}

    /** Declares a container and its HELP, and returns the family in which to declare the rest. */
    public static CommandRegistry.Family declare(
            CommandRegistry registry,
            String group,
            String name,
            String since,
            String summary,
            AclCategory... categories) {
        // Its arity sends every request to a subcommand, or else to an error.
        registry.family(group)
                .add(name, -2, (client, request) -> {
                    throw CommandException.wrongArity(name);
                })
                .doc(since, "", summary);
        CommandRegistry.Family family = registry.family(group, categories);
        addHelp(registry, family, name, LATE_HELP.getOrDefault(name, since));
        return family;
    }

    public static void addHelp(CommandRegistry registry, CommandRegistry.Family family, String name, String since) {
        family.add(name + "|help", 2, help(registry, name))
                .flags(CommandFlag.LOADING, CommandFlag.STALE)
                .doc(since, "", "Lists the subcommands.");
    }

    /** The handler of a container's HELP. */
    public static CommandHandler help(CommandRegistry registry, String name) {
        return (client, request) ->
                help(client, Objects.requireNonNull(registry.table().declaredAs(name)));
    }

    /** The error for arguments that a subcommand's arity lets through, but that make no sense. */
    public static CommandException misuse(Request request) {
        return new CommandException("ERR unknown subcommand or wrong number of arguments for '"
                + request.get(1).excerpt(128) + "'. Try "
                + upperCase(request.get(0).toString()) + " HELP.");
    }

    private static void help(Client client, Command container) {
        Reply reply = client.reply();
        reply.array(1 + 2L * container.subcommands().size());
        reply.status(upperCase(container.name()) + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:");
        for (Command subcommand : container.subcommands()) {
            String syntax = CommandSyntax.plain(subcommand.manual().syntax());
            reply.status((upperCase(subcommand.word()) + " " + syntax).strip());
            reply.status("    " + subcommand.manual().summary());
        }
    }

    private static String upperCase(String word) {
        return word.toUpperCase(Locale.ROOT);
    }
}
