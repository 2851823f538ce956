package io.aevum.server.internal.client;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The commands that a client has queued since MULTI. */
public final class Transaction {
    /** A command and a request with bytes of its own. */
    public record Step(Command command, Request request) {}

    private static final int STEP_OVERHEAD = 104;

    private final List<Step> steps = new ArrayList<>();
    private final Set<CommandFlag> flags = EnumSet.noneOf(CommandFlag.class);
    private long footprint;
    private boolean aborted;
    private boolean selectsDatabase;

    public List<Step> steps() {
        return steps;
    }

    /** Whether a command was refused instead of queued, after which EXEC runs none. */
    public boolean isAborted() {
        return aborted;
    }

    long footprint() {
        return footprint;
    }

    /** Whether any queued command has the flag. */
    public boolean includes(CommandFlag flag) {
        return flags.contains(flag);
    }

    /** Whether SELECT is queued, so that later commands may run in another database than the client's present one. */
    public boolean selectsDatabase() {
        return selectsDatabase;
    }

    public void markAborted() {
        aborted = true;
    }

    /** Counts the heap that a copy of the request is about to take, and returns that amount. */
    long reserve(Request request) {
        long bytes = STEP_OVERHEAD + request.footprint();
        footprint += bytes;
        return bytes;
    }

    void add(Command command, Request request) {
        steps.add(new Step(command, request.copy()));
        command.addFlagsTo(flags);
        selectsDatabase |= command.name().equals("select");
    }
}
