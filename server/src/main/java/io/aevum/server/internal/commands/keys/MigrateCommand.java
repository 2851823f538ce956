package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INCOMPLETE;
import static io.aevum.server.internal.catalog.KeyFlag.RW;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.KeyFinder;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.DumpPayloads;
import io.aevum.server.internal.transport.BlockingExchange;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** MIGRATE: RESTORE on another server, then delete here. As in Redis, this server does nothing else meanwhile. */
public final class MigrateCommand {
    private static final int KEY = 3;
    private static final int FIRST_OPTION = 6;
    private static final long DEFAULT_TIMEOUT_MILLIS = 1000;

    private final Config config;
    private final EventLoop loop;

    private record Options(boolean copy, boolean replace, List<Slice> credentials, int firstKey, int endOfKeys) {
        static Options parse(Request request) {
            boolean copy = false;
            boolean replace = false;
            List<Slice> credentials = List.of();
            request.from(FIRST_OPTION);
            while (request.hasNext()) {
                if (request.accept("COPY")) {
                    copy = true;
                } else if (request.accept("REPLACE")) {
                    replace = true;
                } else if (request.accept("AUTH")) {
                    credentials = List.of(request.next());
                } else if (request.accept("AUTH2")) {
                    credentials = List.of(request.next(), request.next());
                } else if (!request.accept("KEYS")) {
                    throw CommandException.syntax();
                } else if (request.get(KEY).isEmpty()) {
                    return new Options(copy, replace, credentials, request.position(), request.count());
                } else {
                    throw new CommandException(
                            "ERR When using MIGRATE KEYS option, the key argument must be set to the empty string");
                }
            }
            return new Options(copy, replace, credentials, KEY, KEY + 1);
        }
    }

    public MigrateCommand(Config config, EventLoop loop) {
        this.config = config;
        this.loop = loop;
    }

    public void register(CommandRegistry registry) {
        registry.family("generic", AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                .add("migrate", -6, this::migrate)
                .flags(CommandFlag.WRITE)
                .keys(
                        KeySpec.at(KEY, RW, ACCESS, DELETE),
                        new KeySpec(
                                KeySpec.Shape.RANGE,
                                "KEYS",
                                -2,
                                KeySpec.TO_END,
                                1,
                                0,
                                EnumSet.of(RW, ACCESS, DELETE, INCOMPLETE),
                                null))
                .keysFoundBy(MigrateCommand::findKeys)
                .hides(MigrateCommand::isCredential)
                .tips(CommandTips.VARIES)
                .doc(
                        "2.6.0",
                        "host port:int key destination-db:int timeout:int [COPY] [REPLACE]"
                                + " [AUTH password | AUTH2 username password] [KEYS key ...]",
                        "Moves keys to another server.");
    }

    private void migrate(Client client, Request request) {
        Options options = Options.parse(request);
        long timeout = request.getLong(5);
        long targetDatabase = request.getLong(4);
        List<Slice> keys = request.words(options.firstKey, options.endOfKeys).stream()
                .filter(key -> client.db().lookUpForRead(key) != null)
                .toList();
        if (keys.isEmpty()) {
            client.reply().status("NOKEY");
            return;
        }
        String error;
        try (BlockingExchange target = BlockingExchange.open(
                loop, request.get(1), request.get(2), timeout > 0 ? timeout : DEFAULT_TIMEOUT_MILLIS)) {
            error = options.credentials.isEmpty() ? null : target.call(command("AUTH", options.credentials));
            error = error != null ? error : target.call(command("SELECT", List.of(Slice.of(targetDatabase))));
            error = error != null ? error : transfer(client, keys, options, target);
        } catch (IOException e) {
            throw new CommandException("IOERR " + e.getMessage());
        }
        if (error != null) {
            throw new CommandException("ERR Target instance replied with error: " + error);
        }
        client.reply().ok();
    }

    /** Deletes each key as the target confirms it, and returns the first error. */
    private @Nullable String transfer(Client client, List<Slice> keys, Options options, BlockingExchange target)
            throws IOException {
        Database db = client.db();
        for (Slice key : keys) {
            Entry entry = Objects.requireNonNull(db.lookUpForWrite(key));
            long ttl = entry.expireAt() == Database.NO_EXPIRY ? 0 : Math.max(entry.expireAt() - db.now(), 1);
            List<Slice> restore = command("RESTORE", List.of(key, Slice.of(ttl), DumpPayloads.of(entry, config)));
            if (options.replace) {
                restore.add(Slice.of("REPLACE"));
            }
            target.send(restore);
        }
        String firstError = null;
        for (Slice key : keys) {
            String error = target.receiveError();
            if (error == null && !options.copy && db.delete(key)) {
                client.replayAs("DEL", key);
            }
            firstError = firstError == null ? error : firstError;
        }
        return firstError;
    }

    private static List<Slice> command(String name, List<Slice> arguments) {
        List<Slice> words = new ArrayList<>(List.of(Slice.of(name)));
        words.addAll(arguments);
        return words;
    }

    private static boolean findKeys(Request request, KeyFinder.Visitor visitor) {
        try {
            Options options = Options.parse(request);
            for (int i = options.firstKey; i < options.endOfKeys; i++) {
                visitor.visit(i, EnumSet.of(RW, ACCESS, DELETE));
            }
            return true;
        } catch (CommandException malformed) {
            return false;
        }
    }

    private static boolean isCredential(Request request, int index) {
        return index > FIRST_OPTION
                && (request.get(index - 1).is("AUTH")
                        || request.get(index - 1).is("AUTH2")
                        || request.get(index - 2).is("AUTH2"));
    }
}
