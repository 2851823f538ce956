package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.cluster.SlotRules;
import io.aevum.server.internal.dispatch.Admission;
import io.aevum.server.internal.dispatch.ScriptClient;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/** One run of a script: what it has done so far, and so which commands it may still call. */
public final class ScriptRun {
    /** A command may take long, so the watchdog looks at the clock after every few. */
    static final int TICKS_PER_COMMAND = 1000;

    private static final String WRONG_COUNT = "ERR Wrong number of args calling Redis command from script";

    final Client caller;
    private final Script script;
    private final long startNanos = System.nanoTime();

    private final boolean readOnly;
    private final CommandTable table;
    private final Admission admission;
    private final ScriptClient client;
    private Request request;
    private boolean logged = true;
    private boolean replicated = true;
    private boolean hasWritten;

    ScriptRun(
            Script script,
            Client caller,
            Request request,
            boolean readOnly,
            CommandTable table,
            Admission admission,
            ScriptClient client) {
        this.script = script;
        this.caller = caller;
        this.request = request;
        this.readOnly = readOnly || script.has(ScriptFlag.NO_WRITES);
        this.table = table;
        this.admission = admission;
        this.client = client;
    }

    public Script script() {
        return script;
    }

    /** The request that started it. */
    public Request request() {
        return request;
    }

    public long nanosSoFar() {
        return System.nanoTime() - startNanos;
    }

    /** What other clients are told while it keeps the server busy. */
    public String busyError() {
        return "BUSY Redis is busy running a script. You can only call " + script.kind() + " KILL or SHUTDOWN NOSAVE.";
    }

    /** After a write it cannot be killed, or half of its work would stay. */
    boolean hasWritten() {
        return hasWritten;
    }

    /** Copies the request that started it. Call it before other clients' requests are parsed into the same object. */
    void keepRequest() {
        request = request.copy();
    }

    void setProtocol(int version) {
        client.setProtocol(version);
    }

    void setTargets(boolean logged, boolean replicated) {
        this.logged = logged;
        this.replicated = replicated;
    }

    /** Returns the reply, which is valid until the next command. */
    Slice execute(Request call) {
        Command command = table.find(call);
        if (command == null) {
            throw new CommandException("ERR Unknown Redis command called from script");
        }
        String refusal = refusal(command, call);
        if (refusal != null) {
            return client.refuse(command, refusal);
        }
        hasWritten |= command.is(CommandFlag.WRITE);
        return client.run(command, call, logged, replicated);
    }

    boolean mayExecute(Request call) {
        Command command = table.find(call);
        if (command == null) {
            throw new CommandException("ERR Invalid command passed to redis.acl_check_cmd()");
        }
        if (!command.acceptsCount(call.count())) {
            throw new CommandException(WRONG_COUNT);
        }
        return caller.user().allows(client.database(), command, call);
    }

    private @Nullable String refusal(Command command, Request call) {
        if (!command.acceptsCount(call.count())) {
            return WRONG_COUNT;
        }
        if (command.is(CommandFlag.NOSCRIPT)) {
            return "ERR This Redis command is not allowed from script";
        }
        String denied = caller.user().refusalInScript(caller, client.database(), command, call);
        if (denied != null) {
            return denied;
        }
        if (admission.isStale() && !command.is(CommandFlag.STALE)) {
            return "ERR Can not execute the command on a stale replica";
        }
        if (readOnly && (command.is(CommandFlag.WRITE) || command.is(CommandFlag.MAY_REPLICATE))) {
            return "ERR Write commands are not allowed from read-only scripts.";
        }
        // Once it has written, stopping it would be worse than letting it finish. Only a full heap does.
        String writeRefusal = hasWritten || !command.is(CommandFlag.WRITE)
                ? null
                : admission.writeRefusal(command.is(CommandFlag.DENYOOM) && !script.has(ScriptFlag.ALLOW_OOM));
        if (writeRefusal == null && command.is(CommandFlag.WRITE)) {
            writeRefusal = admission.refusalForHeap(caller, command, call);
        }
        return writeRefusal != null ? writeRefusal : slotRefusal(command, call);
    }

    /** A script without a shebang may use any slots, though each of its commands only one. */
    private @Nullable String slotRefusal(Command command, Request call) {
        SlotRules rules = admission.slotRulesFor(caller);
        return rules == null
                ? null
                : rules.refusalInScript(
                        command, call, script.declaresFlags() && !script.has(ScriptFlag.ALLOW_CROSS_SLOT_KEYS));
    }
}
