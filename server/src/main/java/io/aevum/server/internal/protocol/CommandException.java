package io.aevum.server.internal.protocol;

/** Ends a command with an error reply. A handler throws it before it has changed or replied anything. */
public final class CommandException extends RuntimeException {
    /** The error for a command that the heap has no room for, whatever {@code maxmemory} says. */
    public static final String NO_ROOM = "OOM command not allowed: the heap has no room for it.";

    private static final long serialVersionUID = 1;

    private final String reply;

    /** Takes the whole reply, with its code: {@code "ERR no such key"}. */
    public CommandException(String reply) {
        super(reply, null, false, false);
        this.reply = reply;
    }

    public static CommandException syntax() {
        return new CommandException("ERR syntax error");
    }

    public static CommandException wrongType() {
        return new CommandException("WRONGTYPE Operation against a key holding the wrong kind of value");
    }

    public static CommandException notAnInteger() {
        return new CommandException("ERR value is not an integer or out of range");
    }

    public static CommandException noSuchKey() {
        return new CommandException("ERR no such key");
    }

    public static CommandException wrongArity(String commandName) {
        return new CommandException("ERR wrong number of arguments for '" + commandName + "' command");
    }

    public String reply() {
        return reply;
    }
}
