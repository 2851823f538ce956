package io.aevum.server.internal.access;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.protocol.Request;
import java.util.Locale;

/**
 * Why a request is not allowed.
 *
 * @param index the word of the request that is at fault
 */
public record Denial(Reason reason, int index) {
    /** From the least specific to the most. */
    public enum Reason {
        DATABASE,
        COMMAND,
        KEY,
        CHANNEL,
        AUTH;

        /** As ACL LOG spells it. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The command, key, channel or database that was denied. */
    public String object(Command command, Request request) {
        return reason == Reason.COMMAND ? command.name() : AclLog.excerpt(request.get(index));
    }

    /** Of several selectors' denials, the one to report is that of the selector that came closest to allowing. */
    boolean isCloserThan(Denial other) {
        return reason == other.reason ? index > other.index : reason.compareTo(other.reason) > 0;
    }

    /** In the words of Redis 8, or for a database of Valkey. */
    private String explanation(String user, Command command) {
        return switch (reason) {
            case DATABASE -> "No permissions to access database";
            case KEY, CHANNEL -> "No permissions to access a " + reason.label();
            default -> "User " + user + " has no permissions to run the '" + command.name() + "' command";
        };
    }

    String error(String user, Command command, boolean isStyle8) {
        if (isStyle8 || reason == Reason.DATABASE) {
            return "NOPERM " + explanation(user, command);
        }
        return "NOPERM this user has no permissions to "
                + switch (reason) {
                    case KEY -> "access one of the keys used as arguments";
                    case CHANNEL -> "access one of the channels used as arguments";
                    default -> "run the '" + command.name() + "' command";
                };
    }

    String errorInTransaction() {
        return "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call."
                + " This command is no longer allowed for the following reason: no permission to "
                + switch (reason) {
                    case DATABASE -> "access the database";
                    case KEY -> "touch the specified keys";
                    case CHANNEL -> "access one of the channels used as arguments";
                    default -> "execute the command or subcommand";
                };
    }

    String errorInScript(String user, Command command, boolean isStyle8) {
        if (isStyle8 || reason == Reason.DATABASE) {
            return "ERR ACL failure in script: " + explanation(user, command);
        }
        return "ERR The user executing the script can't "
                + switch (reason) {
                    case KEY -> "access at least one of the keys mentioned in the command arguments";
                    case CHANNEL -> "publish to the channel mentioned in the command";
                    default -> "run this command or subcommand";
                };
    }
}
