package io.aevum.server.internal.commands.scripts;

import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.MAY_REPLICATE;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_MANDATORY_KEYS;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.SKIP_MONITOR;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.scripting.Script;
import io.aevum.server.internal.scripting.ScriptCache;
import io.aevum.server.internal.scripting.ScriptEngine;

/** EVAL and SCRIPT. */
public final class ScriptCommands {
    static final String ARGUMENTS = " numkeys:int [key ...] [arg ...]";

    private final ScriptEngine engine;
    private final ScriptCache cache;

    public ScriptCommands(ScriptEngine engine, ScriptCache cache) {
        this.engine = engine;
        this.cache = cache;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = Subcommands.declare(
                registry, "scripting", "script", "2.6.0", "Manages Lua scripts.", AclCategory.SCRIPTING);
        runner(family, "eval", false, (client, request) -> eval(client, request, false))
                .withDeclaredFlags(request -> ScriptCache.commandFlagsOf(request.get(1)))
                .doc("2.6.0", "script" + ARGUMENTS, "Runs a Lua script.");
        runner(family, "eval_ro", true, (client, request) -> eval(client, request, true))
                .doc("7.0.0", "script" + ARGUMENTS, "Runs a Lua script that may not write.");
        runner(family, "evalsha", false, (client, request) -> evalsha(client, request, false))
                .withDeclaredFlags(request -> Script.commandFlagsOf(cache.find(request.get(1))))
                .doc("2.6.0", "sha1" + ARGUMENTS, "Runs a Lua script that the server has seen.");
        runner(family, "evalsha_ro", true, (client, request) -> evalsha(client, request, true))
                .doc("7.0.0", "sha1" + ARGUMENTS, "Runs a known Lua script that may not write.");
        family.add(
                        "script|load",
                        3,
                        (client, request) -> client.reply()
                                .bulk(cache.loadForGood(request.next()).name()))
                .flags(NOSCRIPT, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("2.6.0", "script", "Compiles a script, and returns its SHA-1.");
        family.add("script|exists", -3, this::exists)
                .flags(NOSCRIPT)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.LOGICAL_AND)
                .doc("2.6.0", "sha1 ...", "Says which scripts the server knows.");
        family.add("script|flush", -2, this::flush)
                .flags(NOSCRIPT)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("2.6.0", "[ASYNC | SYNC]", "Forgets every script.");
        family.add("script|show", 3, this::show)
                .flags(NOSCRIPT, STALE)
                .doc("8.0.0", "sha1", "Returns the source of a script that the server knows.");
        family.add("script|debug", 3, ScriptCommands::debug)
                .flags(NOSCRIPT)
                .doc("3.2.0", "<YES | SYNC | NO>", "Refuses to debug, and then runs no script until told NO.");
        killer(family, "script|kill", engine, Script.Kind.SCRIPT)
                .doc("2.6.0", "", "Stops a slow script that has not written.");
    }

    /** Declares a command that runs a script or a function. */
    static Command runner(CommandRegistry.Family family, String name, boolean readOnly, CommandHandler handler) {
        KeySpec keys = readOnly ? KeySpec.counted(2, RO, ACCESS) : KeySpec.counted(2, RW, ACCESS, UPDATE);
        return family.add(name, -3, handler)
                .flags(NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS, readOnly ? READONLY : MAY_REPLICATE)
                .keys(keys.withNotes("The script may do with its keys whatever the command allows."));
    }

    static Command killer(CommandRegistry.Family family, String name, ScriptEngine engine, Script.Kind kind) {
        CommandHandler handler = (client, request) -> {
            engine.kill(kind);
            client.reply().ok();
        };
        return family.add(name, 2, handler)
                .flags(NOSCRIPT, ALLOW_BUSY)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ONE_SUCCEEDS);
    }

    static int checkKeyCount(long count, Request request) {
        if (count > request.remaining()) {
            throw new CommandException("ERR Number of keys can't be greater than number of args");
        }
        if (count < 0) {
            throw new CommandException("ERR Number of keys can't be negative");
        }
        return (int) count;
    }

    private void eval(Client client, Request request, boolean readOnly) {
        Slice source = request.next();
        int keyCount = checkKeyCount(request.nextLong(), request);
        engine.execute(cache.load(source), client, request, keyCount, readOnly);
    }

    private void evalsha(Client client, Request request, boolean readOnly) {
        Slice sha = request.next();
        int keyCount = sha.length() == ScriptCache.SHA_LENGTH ? checkKeyCount(request.nextLong(), request) : 0;
        Script script = cache.find(sha);
        if (script == null) {
            throw new CommandException("NOSCRIPT No matching script. Please use EVAL.");
        }
        engine.execute(script, client, request, keyCount, readOnly);
    }

    private void show(Client client, Request request) {
        Slice source = cache.sourceOf(request.next());
        if (source == null) {
            throw new CommandException("NOSCRIPT No matching script.");
        }
        client.reply().bulk(source);
    }

    /** {@code redis-cli --ldb} ignores the refusal, and sends a script whose writes it has promised to roll back. */
    private static void debug(Client client, Request request) {
        if (request.accept("YES") || request.accept("SYNC")) {
            client.setExpectsDebugger(true);
            throw new CommandException(
                    "ERR Aevum has no script debugger. No script will run on this connection until SCRIPT DEBUG NO");
        }
        if (!request.accept("NO")) {
            throw new CommandException("ERR Use SCRIPT DEBUG YES/SYNC/NO");
        }
        client.setExpectsDebugger(false);
        client.reply().ok();
    }

    private void exists(Client client, Request request) {
        client.reply().array(request.remaining());
        while (request.hasNext()) {
            client.reply().integer(cache.find(request.next()) != null);
        }
    }

    private void flush(Client client, Request request) {
        if (request.hasNext() && !((request.accept("ASYNC") || request.accept("SYNC")) && !request.hasNext())) {
            throw new CommandException("ERR SCRIPT FLUSH only support SYNC|ASYNC option");
        }
        cache.flush();
        client.reply().ok();
    }
}
