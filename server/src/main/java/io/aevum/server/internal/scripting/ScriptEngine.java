package io.aevum.server.internal.scripting;

import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.Admission;
import io.aevum.server.internal.dispatch.BusyScriptMode;
import io.aevum.server.internal.dispatch.ScriptClient;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs scripts and functions, one at a time and with nothing in between their commands. Past {@code
 * busy-reply-threshold} it lets the loop take turns from inside the script, in which clients are told BUSY.
 */
public final class ScriptEngine {
    private static final long LOAD_LIMIT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** A library that has been accepted once must load on any machine. This only ends one that would never finish. */
    private static final long REPLAY_LIMIT_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** Ends a script. It is no {@link LuaError}, so the script cannot catch it. */
    private static final class Halt extends RuntimeException {
        private static final long serialVersionUID = 1;

        final LuaError error;

        Halt(LuaError error) {
            super(null, null, false, false);
            this.error = error;
        }
    }

    private final Config config;
    private final CommandTable table;
    private final BusyScriptMode busyMode;
    private final Admission admission;
    private final BooleanSupplier takeTurn;
    private final System.Logger log;
    private final ScriptClient client;
    private final RedisLibrary redis;
    private final Sandbox sandbox;

    private @Nullable ScriptRun run;
    private long loadDeadlineNanos;
    private boolean killed;

    /**
     * Makes an engine.
     *
     * @param takeTurn runs one turn of the loop, and returns whether a slow script may go on
     */
    public ScriptEngine(
            Config config,
            CommandTable table,
            ScriptClient scriptClient,
            BusyScriptMode busyMode,
            Admission admission,
            BooleanSupplier takeTurn,
            System.Logger log) {
        this.config = config;
        this.table = table;
        this.busyMode = busyMode;
        this.admission = admission;
        this.takeTurn = takeTurn;
        this.log = log;
        this.client = scriptClient;
        this.redis = new RedisLibrary(this::requireRun, log);
        this.sandbox = new Sandbox(this::watch, redis::install);
    }

    public Sandbox sandbox() {
        return sandbox;
    }

    /** The run in progress, which only a command that is allowed while the server is busy can see. */
    public @Nullable ScriptRun current() {
        return run;
    }

    /** Runs a script for a request whose cursor is at its keys, and replies. */
    public void execute(Script script, Client caller, Request request, int keyCount, boolean readOnly) {
        if (caller.expectsDebugger()) {
            throw new CommandException(
                    "ERR The script was not run: Aevum has no debugger, and would not roll its writes back. Send SCRIPT DEBUG NO to run it for real");
        }
        admit(script, caller, readOnly);
        int keysEnd = request.position() + keyCount;
        client.actFor(caller);
        run = new ScriptRun(script, caller, request, readOnly, table, admission, client);
        killed = false;
        Object result;
        try {
            result = sandbox.call(
                    script, request.words(request.position(), keysEnd), request.words(keysEnd, request.count()));
        } catch (LuaError e) {
            throw failure(script, e);
        } catch (Halt halt) {
            throw failure(script, halt.error);
        } finally {
            run = null;
            busyMode.end(caller);
            client.release();
        }
        new ResultWriter(caller, client.speaksResp3()).write(result, 0);
    }

    /** SCRIPT KILL and FUNCTION KILL. */
    public void kill(Script.Kind kind) {
        if (run == null) {
            throw new CommandException("NOTBUSY No scripts in execution right now.");
        }
        if (run.hasWritten()) {
            throw new CommandException(
                    "UNKILLABLE Sorry the script already executed write commands against the dataset."
                            + " You can either wait the script termination or kill the server in a hard way using the SHUTDOWN"
                            + " NOSAVE command.");
        }
        if (run.script().kind() != kind) {
            throw new CommandException(run.busyError());
        }
        killed = true;
    }

    RedisLibrary redis() {
        return redis;
    }

    /** Runs a library's own code, which has half a second to register its functions if it comes from a client. */
    void load(Object chunk, boolean isReplayed) {
        loadDeadlineNanos = System.nanoTime() + (isReplayed ? REPLAY_LIMIT_NANOS : LOAD_LIMIT_NANOS);
        try {
            sandbox.lua().call(chunk);
        } catch (Halt halt) {
            throw halt.error;
        }
    }

    /** A script that declares its flags is refused before it starts, rather than at its first write. */
    private void admit(Script script, Client caller, boolean readOnly) {
        if (script.has(ScriptFlag.NO_CLUSTER) && admission.slotRulesFor(caller) != null) {
            throw new CommandException("ERR Can not run script on cluster, 'no-cluster' flag is set.");
        }
        String refusal = null;
        if (script.declaresFlags() && !script.has(ScriptFlag.NO_WRITES)) {
            refusal = readOnly
                    ? "ERR Can not execute a script with write flag using *_ro command."
                    : admission.writeRefusal(!script.has(ScriptFlag.ALLOW_OOM));
        }
        if (refusal == null && admission.isStale() && !script.has(ScriptFlag.ALLOW_STALE)) {
            refusal = Admission.STALE;
        }
        if (refusal != null) {
            throw new CommandException(refusal);
        }
    }

    private ScriptRun requireRun() {
        if (run == null) {
            throw ScriptErrors.misuse(sandbox.lua(), "this can only be called inside a script invocation");
        }
        return run;
    }

    private void watch() {
        ScriptRun watched = run;
        if (watched == null) {
            if (System.nanoTime() - loadDeadlineNanos > 0) {
                throw halt("FUNCTION LOAD timeout");
            }
            return;
        }
        long threshold = config.get(Settings.BUSY_REPLY_THRESHOLD);
        if (!admission.isBusy()
                && (threshold == 0 || TimeUnit.NANOSECONDS.toMillis(watched.nanosSoFar()) < threshold)) {
            return;
        }
        if (!admission.isBusy()) {
            log.log(
                    Level.WARNING,
                    "The script " + watched.script().name() + " has run for " + threshold
                            + " ms, and clients are told BUSY until it ends");
            watched.keepRequest();
            busyMode.begin(watched.caller, watched.busyError());
        }
        if (!takeTurn.getAsBoolean() || killed) {
            throw halt("Script killed by user with SCRIPT KILL...");
        }
    }

    private Halt halt(String reason) {
        return new Halt(sandbox.lua().placed(ScriptErrors.misuse(sandbox.lua(), reason)));
    }

    private static CommandException failure(Script script, LuaError error) {
        String place = error.chunkName() == null
                ? ""
                : " script: " + script.name() + ", on @" + error.chunkName() + ":" + error.line() + ".";
        return new CommandException(ScriptErrors.reply(error) + place);
    }
}
