package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.Set;

/**
 * Where replayed commands come from. They were admitted when they first ran, so they are not checked again. But only
 * commands on data are accepted: a file or a primary that says CONFIG SET is not obeyed.
 */
enum ReplaySource {
    /** The append-only file. */
    APPEND_ONLY_FILE("a log", Set.of("select")),

    /** Redis 6 and earlier send their scripts too. */
    PRIMARY("a primary's stream", Set.of("select", "multi", "exec", "ping", "script|load", "script|flush"));

    private static final int MAX_NAME_SHOWN = 64;

    private final String description;

    @SuppressWarnings("ImmutableEnumChecker") // It comes from Set.of.
    private final Set<String> otherAllowedCommands;

    ReplaySource(String description, Set<String> besideData) {
        this.description = description;
        this.otherAllowedCommands = besideData;
    }

    /**
     * Looks up a replayed request's command. Throws {@link CommandException} if it is unknown, malformed or not
     * accepted from this source.
     */
    Command find(CommandTable table, Request request) {
        Command command = table.findRecorded(request);
        if (command == null) {
            throw new CommandException(
                    "ERR unknown command " + Words.quote(request.get(0).excerpt(MAX_NAME_SHOWN)));
        }
        if (!command.acceptsCount(request.count())) {
            throw CommandException.wrongArity(command.name());
        }
        boolean worksOnData = command.is(CommandFlag.WRITE)
                || command.is(CommandFlag.MAY_REPLICATE)
                || command.is(CommandFlag.READONLY);
        if (!worksOnData && !otherAllowedCommands.contains(command.name())) {
            throw new CommandException("ERR '" + command.name() + "' has no place in " + description);
        }
        return command;
    }
}
