package io.aevum.server.internal.commands.scripts;

import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.keys.DumpCommands;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.DumpPayloads;
import io.aevum.server.internal.scripting.FunctionLibraries;
import io.aevum.server.internal.scripting.FunctionLibraries.Policy;
import io.aevum.server.internal.scripting.FunctionLibrary;
import io.aevum.server.internal.scripting.Script;
import io.aevum.server.internal.scripting.ScriptEngine;
import io.aevum.server.internal.scripting.ScriptRun;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** FCALL and FUNCTION. */
public final class FunctionCommands {
    private static final String ENGINE = "LUA";

    private final ScriptEngine engine;
    private final FunctionLibraries functions;

    public FunctionCommands(ScriptEngine engine, FunctionLibraries functions) {
        this.engine = engine;
        this.functions = functions;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = Subcommands.declare(
                registry, "scripting", "function", "7.0.0", "Manages libraries of functions.", AclCategory.SCRIPTING);
        ScriptCommands.runner(family, "fcall", false, (client, request) -> fcall(client, request, false))
                .withDeclaredFlags(request -> Script.commandFlagsOf(functions.find(request.get(1))))
                .doc("7.0.0", "function" + ScriptCommands.ARGUMENTS, "Calls a function.");
        ScriptCommands.runner(family, "fcall_ro", true, (client, request) -> fcall(client, request, true))
                .doc("7.0.0", "function" + ScriptCommands.ARGUMENTS, "Calls a function that does not write.");
        family.add("function|load", -3, this::load)
                .flags(WRITE, DENYOOM, NOSCRIPT)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("7.0.0", "[REPLACE] function-code", "Adds a library.");
        family.add("function|delete", 3, this::delete)
                .flags(WRITE, NOSCRIPT)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("7.0.0", "library-name", "Deletes a library.");
        family.add("function|flush", -2, this::flush)
                .flags(WRITE, NOSCRIPT)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("7.0.0", "[ASYNC | SYNC]", "Deletes every library.");
        family.add("function|list", -2, this::list)
                .flags(NOSCRIPT)
                .tips(CommandTips.UNORDERED)
                .doc("7.0.0", "[LIBRARYNAME pattern:pattern] [WITHCODE]", "Describes the libraries.");
        family.add(
                        "function|dump",
                        2,
                        (client, request) -> client.reply().bulk(DumpPayloads.ofLibraries(functions.sources())))
                .flags(NOSCRIPT)
                .doc("7.0.0", "", "Returns every library, for FUNCTION RESTORE.");
        family.add("function|restore", -3, this::restore)
                .flags(WRITE, DENYOOM, NOSCRIPT)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("7.0.0", "serialized-value [FLUSH | APPEND | REPLACE]", "Adds the libraries of a FUNCTION DUMP.");
        family.add("function|stats", 2, this::stats)
                .flags(NOSCRIPT, ALLOW_BUSY)
                .tips(CommandTips.VARIES, CommandTips.TO_ALL_SHARDS, CommandTips.SPECIAL_RESPONSE)
                .doc("7.0.0", "", "Describes the function that is running, and counts the others.");
        ScriptCommands.killer(family, "function|kill", engine, Script.Kind.FUNCTION)
                .doc("7.0.0", "", "Stops a slow function that has not written.");
    }

    private void fcall(Client client, Request request, boolean readOnly) {
        Script function = functions.find(request.next());
        if (function == null) {
            throw new CommandException("ERR Function not found");
        }
        long keyCount = Numbers.toLong(request.next(), "ERR Bad number of keys provided");
        engine.execute(function, client, request, ScriptCommands.checkKeyCount(keyCount, request), readOnly);
    }

    private void load(Client client, Request request) {
        Policy policy = Policy.APPEND;
        while (request.accept("REPLACE", 1)) {
            policy = Policy.REPLACE;
        }
        if (request.remaining() > 1) {
            throw new CommandException(
                    "ERR Unknown option given: " + request.next().upToZero());
        }
        client.reply().bulk(functions.load(List.of(request.next()), policy).get(0));
    }

    private void delete(Client client, Request request) {
        functions.delete(request.next().toString());
        client.reply().ok();
    }

    private void flush(Client client, Request request) {
        if (request.remaining() > 1) {
            throw Subcommands.misuse(request);
        }
        if (request.hasNext() && !request.accept("ASYNC") && !request.accept("SYNC")) {
            throw new CommandException("ERR FUNCTION FLUSH only supports SYNC|ASYNC option");
        }
        functions.flush();
        client.reply().ok();
    }

    private void restore(Client client, Request request) {
        if (request.remaining() > 2) {
            throw Subcommands.misuse(request);
        }
        Slice payload = request.next();
        Slice choice = request.hasNext() ? request.next() : Slice.of(Policy.APPEND.name());
        Policy policy = Arrays.stream(Policy.values())
                .filter(candidate -> choice.is(candidate.name()))
                .findAny()
                .orElseThrow(() -> new CommandException(
                        "ERR Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE."));
        DumpCommands.requireIntact(payload);
        try {
            functions.load(DumpPayloads.readLibraries(payload), policy);
        } catch (IOException e) {
            throw new CommandException("ERR given type is not a function");
        }
        client.reply().ok();
    }

    private void list(Client client, Request request) {
        boolean withCode = false;
        Slice pattern = null;
        while (request.hasNext()) {
            if (!withCode && request.accept("WITHCODE")) {
                withCode = true;
            } else if (pattern != null || !request.accept("LIBRARYNAME")) {
                throw new CommandException(
                        "ERR Unknown argument " + request.next().upToZero());
            } else if (request.hasNext()) {
                pattern = request.next();
            } else {
                throw new CommandException("ERR library name argument was not given");
            }
        }
        List<FunctionLibrary> listed = new ArrayList<>();
        for (FunctionLibrary library : functions.libraries()) {
            if (pattern == null || Glob.matchesIgnoringCase(pattern, Slice.of(library.name()))) {
                listed.add(library);
            }
        }
        client.reply().array(listed.size());
        for (FunctionLibrary library : listed) {
            describe(client.reply(), library, withCode);
        }
    }

    private static void describe(Reply reply, FunctionLibrary library, boolean withCode) {
        reply.map(withCode ? 4 : 3);
        reply.field("library_name").bulk(library.name());
        reply.field("engine").bulk(ENGINE);
        reply.field("functions").array(library.functions().size());
        for (FunctionLibrary.Function function : library.functions()) {
            reply.map(3);
            reply.field("name").bulk(function.script().name());
            reply.field("description").bulk(function.description());
            reply.field("flags").set(function.script().flags().size());
            function.script().flags().forEach(flag -> reply.status(flag.label()));
        }
        if (withCode) {
            reply.field("library_code").bulk(library.source());
        }
    }

    private void stats(Client client, Request request) {
        ScriptRun run = engine.current();
        if (run != null && run.script().kind() != Script.Kind.FUNCTION) {
            throw new CommandException(run.busyError());
        }
        Reply reply = client.reply();
        reply.map(2);
        reply.field("running_script");
        if (run == null) {
            reply.nil();
        } else {
            reply.map(3);
            reply.field("name").bulk(run.script().name());
            reply.field("command").array(run.request().words(0, run.request().count()));
            reply.field("duration_ms").integer(TimeUnit.NANOSECONDS.toMillis(run.nanosSoFar()));
        }
        reply.field("engines").map(1);
        reply.field(ENGINE).map(2);
        reply.field("libraries_count").integer(functions.libraries().size());
        reply.field("functions_count").integer(functions.functionCount());
    }
}
