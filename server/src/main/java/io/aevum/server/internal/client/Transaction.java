package io.aevum.server.internal.client;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.protocol.PackedRequests;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The commands that a client has queued since MULTI. */
public final class Transaction {
    /** A command and a request with bytes of its own. */
    public record Step(Command command, Request request) {}

    private static final int STEP_OVERHEAD = 104;

    private final List<Step> steps = new ArrayList<>();
    private final Set<CommandFlag> flags = EnumSet.noneOf(CommandFlag.class);
    private long footprint;
    private long encodedLength;

    /** A primary's requests and their commands, which are in no list of steps. */
    private @Nullable PackedRequests packed;

    private final List<Command> packedCommands = new ArrayList<>();

    private boolean aborted;
    private boolean selectsDatabase;

    public List<Step> steps() {
        return steps;
    }

    public int size() {
        return steps.size() + packedCommands.size();
    }

    /** Hands over each command to be run. The request is good only during the call. */
    public void drainTo(BiConsumer<Command, Request> runner) {
        steps.forEach(step -> runner.accept(step.command, step.request));
        if (packed != null) {
            Iterator<Command> commands = packedCommands.iterator();
            packed.drainTo(request -> runner.accept(commands.next(), request));
        }
    }

    /** About how long its commands are in RESP. */
    public long encodedLength() {
        return encodedLength;
    }

    /** Whether a command was refused instead of queued, after which EXEC runs none. */
    public boolean isAborted() {
        return aborted;
    }

    public long footprint() {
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
        encodedLength += request.encodedLength();
        command.addFlagsTo(flags, request);
        selectsDatabase |= command.name().equals("select");
    }

    /** No limit on clients applies to a primary, whose transaction may hold all that a script has done. */
    void addFromPrimary(Command command, Request request) {
        packed = packed == null ? new PackedRequests() : packed;
        packed.add(request);
        packedCommands.add(command);
        command.addFlagsTo(flags, request);
    }
}
