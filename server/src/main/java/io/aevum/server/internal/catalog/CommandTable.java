package io.aevum.server.internal.catalog;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.Request;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every command of a server, declared once. Dispatch, COMMAND, HELP and the statistics all derive from it. */
public final class CommandTable {
    private final CommandIndex commands = new CommandIndex();

    private int size;

    /** Adds a command; or with a name like {@code client|id}, a subcommand of one that was added before. */
    public Command add(String name, String group, int arity) {
        Command command = new Command(size, name, group, arity);
        if (command.nameLength() == 1) {
            commands.add(command);
        } else {
            Slice parent = Slice.of(name.substring(0, name.indexOf('|')));
            Objects.requireNonNull(commands.find(parent), name).addSubcommand(command);
        }
        size++;
        return command;
    }

    /** The top-level commands, in the order of their names. */
    public Collection<Command> all() {
        return commands.all();
    }

    /** Each top-level command, followed by its subcommands. */
    public List<Command> allWithSubcommands() {
        return all().stream()
                .flatMap(command -> Stream.concat(Stream.of(command), command.subcommands().stream()))
                .toList();
    }

    /** The command or subcommand that a request asks for, if there is one. */
    public @Nullable Command find(Request request) {
        Command command = commands.find(request.get(0));
        return command != null && command.hasSubcommands() && request.count() > 1
                ? command.subcommand(request.get(1))
                : command;
    }

    /** The command with a name like {@code get} or {@code client|id}, in any letter case. */
    public @Nullable Command named(String name) {
        int bar = name.indexOf('|');
        Command command = commands.find(Slice.of(bar < 0 ? name : name.substring(0, bar)));
        return command == null || bar < 0 ? command : command.subcommand(Slice.of(name.substring(bar + 1)));
    }

    /** The error for a request that {@link #find} knows nothing for. */
    public String unknown(Request request) {
        int limit = 128;
        Command parent = commands.find(request.get(0));
        if (parent != null) {
            return "ERR unknown subcommand '" + request.get(1).excerpt(limit) + "'. Try "
                    + parent.name().toUpperCase(Locale.ROOT) + " HELP.";
        }
        StringBuilder arguments = new StringBuilder();
        for (int i = 1; i < request.count() && arguments.length() < limit; i++) {
            String argument = request.get(i).excerpt(limit - arguments.length());
            arguments.append('\'').append(argument).append("' ");
        }
        return "ERR unknown command '" + request.get(0).excerpt(limit) + "', with args beginning with: " + arguments;
    }
}
