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
    /** By the names that they were declared with, which the log, the replicas and ACL rules use. */
    private final CommandIndex declared = new CommandIndex();

    /** By the names that clients and scripts use, which {@code rename-command} changes. */
    private final CommandIndex commands = new CommandIndex();

    private boolean hasRenamed;
    private int size;

    /** Adds a command; or with a name like {@code client|id}, a subcommand of one that was added before. */
    public Command add(String name, String group, int arity) {
        Command command = new Command(size, name, group, arity);
        if (command.nameLength() == 1) {
            declared.add(command);
            commands.add(command);
        } else {
            Slice parent = Slice.of(name.substring(0, name.indexOf('|')));
            Objects.requireNonNull(commands.find(parent), name).addSubcommand(command);
        }
        size++;
        return command;
    }

    /**
     * Gives a command another name for clients and scripts, or with an empty one takes it from them.
     *
     * @throws IllegalArgumentException saying why not, without the new name
     */
    public void rename(String from, String to) {
        Command command = commands.find(Slice.of(from));
        if (command == null) {
            if (ForeignCommands.isCommand(from)) {
                return;
            }
            throw new IllegalArgumentException("there is no such command");
        }
        commands.remove(command);
        hasRenamed = true;
        if (commands.find(Slice.of(to)) != null) {
            throw new IllegalArgumentException("another command has the new name already");
        }
        if (!to.isEmpty()) {
            commands.add(to, command);
        }
    }

    /** Makes a request for a renamed command start with the declared name, so that the new one goes no further. */
    public void restoreName(Command command, Request request) {
        if (hasRenamed) {
            request.setName(command.name().split("\\|", -1)[0]);
        }
    }

    /** The top-level commands that clients can use, in the order of their names. */
    public Collection<Command> all() {
        return commands.all();
    }

    /** Each top-level command, followed by its subcommands. */
    public List<Command> allWithSubcommands() {
        return all().stream()
                .flatMap(command -> Stream.concat(Stream.of(command), command.subcommands().stream()))
                .toList();
    }

    /** The command or subcommand that a client's request asks for, if there is one. */
    public @Nullable Command find(Request request) {
        return find(commands, request);
    }

    /** As {@link #find}, for a log or a primary. Aevum records the declared names, and Redis the new ones. */
    public @Nullable Command findRecorded(Request request) {
        Command command = find(declared, request);
        return command == null ? find(request) : command;
    }

    /** The command that clients know by a name like {@code get} or {@code client|id}, in any letter case. */
    public @Nullable Command named(String name) {
        return named(commands, name);
    }

    /** As {@link #named}, whatever has been renamed. */
    public @Nullable Command declaredAs(String name) {
        return named(declared, name);
    }

    private static @Nullable Command find(CommandIndex index, Request request) {
        Command command = index.find(request.get(0));
        return command != null && command.hasSubcommands() && request.count() > 1
                ? command.subcommand(request.get(1))
                : command;
    }

    private static @Nullable Command named(CommandIndex index, String name) {
        int bar = name.indexOf('|');
        Command command = index.find(Slice.of(bar < 0 ? name : name.substring(0, bar)));
        return command == null || bar < 0 ? command : command.subcommand(Slice.of(name.substring(bar + 1)));
    }

    /** The error for a request that {@link #find} knows nothing for. */
    public String unknown(Request request, boolean isStyle8) {
        int limit = 128;
        Command parent = commands.find(request.get(0));
        if (parent != null) {
            return "ERR unknown subcommand '" + request.get(1).excerpt(limit) + "'. Try "
                    + request.get(0).excerpt(limit).toUpperCase(Locale.ROOT) + " HELP.";
        }
        StringBuilder arguments = new StringBuilder();
        for (int i = 1; i < request.count() && arguments.length() < limit; i++) {
            String argument = request.get(i).excerpt(limit - arguments.length());
            arguments.append('\'').append(argument).append("' ");
        }
        return "ERR unknown command '" + request.get(0).excerpt(limit) + "'"
                + (isStyle8 && request.count() == 1 ? "" : ", with args beginning with: " + arguments);
    }
}
