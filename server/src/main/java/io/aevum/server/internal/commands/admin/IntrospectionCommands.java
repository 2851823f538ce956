package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.catalog.KeyFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** COMMAND: what the command table says. */
public final class IntrospectionCommands {
    private final CommandTable table;

    private record Key(Slice name, Set<KeyFlag> flags) {}

    private IntrospectionCommands(CommandTable table) {
        this.table = table;
    }

    public static void register(CommandRegistry registry) {
        IntrospectionCommands self = new IntrospectionCommands(registry.table());
        CommandRegistry.Family family = registry.family("server", AclCategory.CONNECTION);
        family.add("command", -1, self::info)
                .flags(LOADING, STALE)
                .tips(CommandTips.UNORDERED)
                .doc("2.8.13", "", "Describes every command.");
        Subcommands.addHelp(registry, family, "command", "5.0.0");
        family.add(
                        "command|count",
                        2,
                        (client, request) ->
                                client.reply().integer(registry.table().all().size()))
                .flags(LOADING, STALE)
                .doc("2.8.13", "", "Counts the commands.");
        family.add("command|info", -2, self::info)
                .flags(LOADING, STALE)
                .tips(CommandTips.UNORDERED)
                .doc("2.8.13", "[command-name ...]", "Gives the arity, flags and keys of commands.");
        family.add("command|docs", -2, self::docs)
                .flags(LOADING, STALE)
                .tips(CommandTips.UNORDERED)
                .doc("7.0.0", "[command-name ...]", "Gives the summary and arguments of commands.");
        family.add("command|list", -2, self::list)
                .flags(LOADING, STALE)
                .tips(CommandTips.UNORDERED)
                .doc(
                        "7.0.0",
                        "[FILTERBY <MODULE module-name | ACLCAT category | PATTERN pattern:pattern>]",
                        "Lists the names of commands.");
        family.add("command|getkeys", -3, (client, request) -> self.getkeys(client, request, false))
                .flags(LOADING, STALE)
                .doc("2.8.13", "command [arg ...]", "Picks the keys out of a command.");
        family.add("command|getkeysandflags", -3, (client, request) -> self.getkeys(client, request, true))
                .flags(LOADING, STALE)
                .doc("7.0.0", "command [arg ...]", "Picks the keys out of a command, with what it does to each.");
    }

    private void info(Client client, Request request) {
        Reply reply = client.reply();
        if (!request.hasNext()) {
            reply.array(table.all().size());
            table.all().forEach(command -> CommandDescriptions.writeInfo(reply, command));
            return;
        }
        reply.array(request.remaining());
        while (request.hasNext()) {
            Command command = table.named(request.next().toString());
            if (command == null) {
                reply.nil();
            } else {
                CommandDescriptions.writeInfo(reply, command);
            }
        }
    }

    private void docs(Client client, Request request) {
        List<Command> commands = new ArrayList<>(request.hasNext() ? List.of() : table.all());
        while (request.hasNext()) {
            Command command = table.named(request.next().toString());
            if (command != null) {
                commands.add(command);
            }
        }
        CommandDescriptions.writeDocs(client.reply(), commands);
    }

    private void list(Client client, Request request) {
        Predicate<Command> filter = request.accept("FILTERBY", 2) ? parseFilter(request) : command -> true;
        request.expectEnd();
        client.reply()
                .array(table.allWithSubcommands().stream()
                        .filter(filter)
                        .map(command -> Slice.of(command.name()))
                        .toList());
    }

    private static Predicate<Command> parseFilter(Request request) {
        Slice kind = request.next();
        Slice value = request.next();
        if (kind.is("MODULE")) {
            return command -> false;
        }
        if (kind.is("ACLCAT")) {
            return command -> command.categories().stream().anyMatch(category -> value.is(category.name()));
        }
        if (kind.is("PATTERN")) {
            return command -> Glob.matchesIgnoringCase(value, Slice.of(command.name()));
        }
        throw CommandException.syntax();
    }

    private void getkeys(Client client, Request request, boolean withFlags) {
        if (request.remaining() == 1 && !client.reply().isStyle8()) {
            throw CommandException.wrongArity(withFlags ? "command|getkeysandflags" : "command|getkeys");
        }
        Request subject = request.copyFrom(2);
        Command command = table.find(subject);
        if (command == null) {
            throw new CommandException("ERR Invalid command specified");
        }
        if (command.keySpecs().stream().allMatch(spec -> spec.flags().contains(KeyFlag.NOT_KEY))) {
            throw new CommandException("ERR The command has no key arguments");
        }
        if (!command.acceptsCount(subject.count())) {
            throw new CommandException("ERR Invalid number of arguments specified for command");
        }
        List<Key> keys = new ArrayList<>();
        if (!command.findKeys(subject, (index, flags) -> keys.add(new Key(subject.get(index), flags)))) {
            keys.clear();
        }
        if (keys.isEmpty() && !command.is(CommandFlag.NO_MANDATORY_KEYS)) {
            throw new CommandException("ERR Invalid arguments specified for command");
        }
        Reply reply = client.reply();
        reply.array(keys.size());
        for (Key key : keys) {
            if (withFlags) {
                reply.array(2);
                reply.bulk(key.name);
                CommandDescriptions.writeKeyFlags(reply, key.flags);
            } else {
                reply.bulk(key.name);
            }
        }
    }
}
