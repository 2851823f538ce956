package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.Admission;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.ActiveExpiry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.DumpPayloads;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** DEBUG, with the subcommands that do not depend on Redis's insides. */
public final class DebugCommand {
    private static final List<String> HELP = List.of(
            "DEBUG <subcommand> [<arg> [value] [opt] ...]. Subcommands are:",
            "ERROR <text>",
            "    Replies with that error.",
            "OBJECT <key>",
            "    Gives a key's encoding, its length in a snapshot and its idle time.",
            "POPULATE <count> [<prefix> [<size>]]",
            "    Makes the strings key:0, key:1 and so on, but leaves those that exist.",
            "RELOAD [NOSAVE] [NOFLUSH] [MERGE]",
            "    Saves a snapshot, empties the server and loads the snapshot.",
            "SET-ACTIVE-EXPIRE <0|1>",
            "    With 0, keys expire only when they are asked for.",
            "SLEEP <seconds>",
            "    Stops the whole server for that long. Fractions are allowed.",
            "HELP",
            "    Lists the subcommands.");

    private static final String NOT_POSITIVE = "ERR value is out of range, must be positive";

    /** What a DUMP payload has beside the value: a type, a version and a checksum. */
    private static final int PAYLOAD_FRAME = 1 + Short.BYTES + Long.BYTES;

    private static final int LRU_CLOCK_MASK = (1 << 24) - 1;

    private final Config config;
    private final ActiveExpiry expiry;
    private final Admission admission;
    private final Reloader reloader;

    /** Reads the snapshot file again. */
    @FunctionalInterface
    public interface Reloader {
        void reload(boolean saveFirst, boolean flushFirst);
    }

    public DebugCommand(Config config, ActiveExpiry expiry, Admission admission, Reloader reloader) {
        this.expiry = expiry;
        this.admission = admission;
        this.reloader = reloader;
        this.config = config;
    }

    public void register(CommandRegistry registry) {
        registry.family("server")
                .add("debug", -2, this::debug)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("1.0.0", "", "Helps to test clients and monitoring.");
    }

    /** The error for a command that only the config file can allow. */
    static CommandException notAllowed(String command) {
        return new CommandException(
                "ERR " + command + " command not allowed. If the enable-" + command.toLowerCase(Locale.ROOT)
                        + "-command option is set to \"local\", you can run it from a local connection, otherwise you need to"
                        + " set this option in the configuration file, and then restart the server.");
    }

    private void debug(Client client, Request request) {
        if (!client.peer().isAllowedBy(config.get(Settings.ENABLE_DEBUG_COMMAND))) {
            throw notAllowed("DEBUG");
        }
        Slice subcommand = request.next();
        if (subcommand.is("SLEEP") && request.remaining() == 1) {
            sleep(request.next());
            client.reply().ok();
        } else if (subcommand.is("RELOAD")) {
            reload(request);
            client.reply().ok();
        } else if (subcommand.is("SET-ACTIVE-EXPIRE") && request.remaining() == 1) {
            expiry.setEnabled((long) parseOrZero(request.next()) != 0);
            client.reply().ok();
        } else if (subcommand.is("OBJECT") && request.remaining() == 1) {
            client.reply()
                    .status(describe(
                            client.db().peek(request.next()), client.db().now()));
        } else if (subcommand.is("POPULATE") && request.hasNext() && request.remaining() <= 3) {
            populate(client, request);
            client.reply().ok();
        } else if (subcommand.is("ERROR") && request.remaining() == 1) {
            throw new CommandException(request.next().toString());
        } else if (subcommand.is("HELP") && !request.hasNext()) {
            client.reply().array(HELP.size());
            HELP.forEach(client.reply()::status);
        } else {
            throw Subcommands.misuse(request);
        }
    }

    /**
     * DEBUG RELOAD. MERGE is accepted and has no effect: after a flush there is nothing to merge with, and under
     * NOFLUSH a loaded key always replaces one of the same name.
     */
    private void reload(Request request) {
        boolean save = true;
        boolean flush = true;
        while (request.hasNext()) {
            if (request.accept("NOSAVE")) {
                save = false;
            } else if (request.accept("NOFLUSH")) {
                flush = false;
            } else if (!request.accept("MERGE")) {
                throw new CommandException("ERR DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.");
            }
        }
        reloader.reload(save, flush);
    }

    /** Clients' parsers need the address, though a value has none that stays the same. */
    private String describe(@Nullable Entry entry, long nowMillis) {
        if (entry == null) {
            throw new CommandException("ERR no such key");
        }
        long idle = entry.idleSeconds().orElse(0);
        return "Value at:0x0 refcount:1 encoding:" + entry.encoding()
                + " serializedlength:" + (DumpPayloads.of(entry, config).length() - PAYLOAD_FRAME)
                + " lru:" + ((nowMillis / 1000 - idle) & LRU_CLOCK_MASK)
                + " lru_seconds_idle:" + idle;
    }

    /** Unlike Redis's, it is a write like any other: it can be refused, and it reaches the log and the replicas. */
    private void populate(Client client, Request request) {
        long count = Numbers.toLong(request.next(), 0, Long.MAX_VALUE, NOT_POSITIVE);
        String prefix = request.hasNext() ? request.next().toString() : "key";
        long size = request.hasNext() ? Numbers.toLong(request.next(), 0, Long.MAX_VALUE, NOT_POSITIVE) : 0;
        String refusal = admission.refusalOfUndeclaredWrite();
        if (refusal != null) {
            throw new CommandException(refusal);
        }
        if (size > config.maxStringLength()) {
            throw new CommandException("ERR string exceeds maximum allowed size (proto-max-bulk-len)");
        }
        for (long i = 0; i < count; i++) {
            Slice key = Slice.of(prefix + ":" + i);
            if (client.db().typeOf(key) == null) {
                byte[] text = ("value:" + i).getBytes(StandardCharsets.US_ASCII);
                Slice value = Slice.of(size == 0 ? text : Arrays.copyOf(text, (int) size));
                client.db().strings().put(key, value, Database.NO_EXPIRY, Event.SET);
                client.replayAs("SET", key, value);
            }
        }
    }

    private static void sleep(Slice seconds) {
        try {
            TimeUnit.NANOSECONDS.sleep((long) (parseOrZero(seconds) * 1e9));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** What is not a number is no error, as in Redis. */
    private static double parseOrZero(Slice number) {
        try {
            return Double.parseDouble(number.toString());
        } catch (NumberFormatException e) {
            return 0;
        }
    }
}
