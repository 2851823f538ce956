package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adding to streams, cutting them and reading ranges of them. */
public final class StreamCommands {
    private static final Slice ANY_SEQUENCE = Slice.of("-*");
    private static final long MAX_ENTRY_BYTES = 1 << 30;

    private final Config config;

    private StreamCommands(Config config) {
        this.config = config;
    }

    public static void register(CommandRegistry registry, BlockedClients blockedClients, Config config) {
        StreamCommands self = new StreamCommands(config);
        CommandRegistry.Family family = registry.family("stream", AclCategory.STREAM);
        String trim = "<MAXLEN | MINID> [= | ~] threshold [LIMIT count:int]";
        family.add("xadd", -5, self::xadd)
                .flags(WRITE, DENYOOM, FAST)
                .keys(KeySpec.at(1, RW, UPDATE).withNotes("It may trim as well as insert."))
                .tips(CommandTips.VARIES)
                .doc("5.0.0", "key [NOMKSTREAM] [" + trim + "] <* | id> <field value> ...", "Adds an entry.");
        family.add("xtrim", -4, self::xtrim)
                .flags(WRITE)
                .key(RW, DELETE)
                .tips(CommandTips.VARIES)
                .doc("5.0.0", "key " + trim, "Drops the oldest entries.");
        family.add("xdel", -3, StreamCommands::xdel)
                .flags(WRITE, FAST)
                .key(RW, DELETE)
                .doc("5.0.0", "key id ...", "Deletes entries.");
        family.add("xsetid", -3, StreamCommands::xsetid)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, UPDATE)
                .doc(
                        "5.0.0",
                        "key last-id [ENTRIESADDED entries-added:int] [MAXDELETEDID max-deleted-id]",
                        "Sets what a stream remembers of its past.");
        family.add(
                        "xlen",
                        2,
                        (client, request) -> client.reply()
                                .integer(client.db()
                                        .lookUpForReadOrEmpty(request.next(), StreamValue.CODEC)
                                        .length()))
                .flags(READONLY, FAST)
                .key(RO)
                .doc("5.0.0", "key", "Counts the entries.");
        family.add("xrange", -4, (client, request) -> xrange(client, request, false))
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("5.0.0", "key start end [COUNT count:int]", "Returns the entries between two ids.");
        family.add("xrevrange", -4, (client, request) -> xrange(client, request, true))
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc(
                        "5.0.0",
                        "key end start [COUNT count:int]",
                        "Returns the entries between two ids, the newest first.");
        new StreamReadCommands(blockedClients).register(family);
        PendingCommands.register(family);
        GroupCommands.register(registry);
        StreamInfoCommands.register(registry);
    }

    private void xadd(Client client, Request request) {
        Slice key = request.next();
        TrimOptions trim = new TrimOptions();
        boolean mayCreate = true;
        while (request.hasNext()) {
            if (request.accept("NOMKSTREAM")) {
                mayCreate = false;
            } else if (!trim.accept(request)) {
                break;
            }
        }
        Slice idText = request.hasNext() ? request.next() : Slice.of("*");
        boolean picksSequence =
                idText.length() > 2 && idText.range(idText.length() - 2, 2).equals(ANY_SEQUENCE);
        StreamId wanted = idText.is("*")
                ? null
                : StreamIds.exact(picksSequence ? Slice.of(idText.range(0, idText.length() - 1) + "0") : idText);
        trim.check(client, false);
        Slice[] fields = request.rest();
        checkEntry(picksSequence ? null : wanted, fields);

        StreamValue stream = mayCreate
                ? client.db().lookUpForWriteOrEmpty(key, StreamValue.CODEC)
                : client.db().lookUpForWrite(key, StreamValue.CODEC);
        if (stream == null) {
            client.reply().nil();
            return;
        }
        StreamId id =
                chooseId(stream.lastId(), wanted, picksSequence, client.db().now());
        stream.append(id, fields);
        client.db().commit(key, stream, Event.XADD);
        if (client.isReplayed()) {
            List<Object> words = new ArrayList<>(List.of("XADD", key, id));
            Collections.addAll(words, fields);
            client.replayAs(words.toArray());
        }
        trim.apply(client, key, stream, config);
        StreamIds.write(client.reply(), id);
    }

    private static void checkEntry(@Nullable StreamId id, Slice[] fields) {
        if (fields.length == 0 || fields.length % 2 != 0) {
            throw CommandException.wrongArity("xadd");
        }
        if (StreamId.MIN.equals(id)) {
            throw new CommandException("ERR The ID specified in XADD must be greater than 0-0");
        }
        long bytes = 0;
        for (Slice field : fields) {
            bytes += field.length();
        }
        if (bytes > MAX_ENTRY_BYTES) {
            throw new CommandException("ERR Elements are too large to be stored");
        }
    }

    private static StreamId chooseId(StreamId last, @Nullable StreamId wanted, boolean picksSequence, long now) {
        StreamId next = last.next();
        if (next == null) {
            throw new CommandException("ERR The stream has exhausted the last possible ID, unable to add more items");
        }
        if (wanted == null) {
            return Long.compareUnsigned(now, last.millis()) > 0 ? new StreamId(now, 0) : next;
        }
        StreamId id = picksSequence && wanted.millis() == next.millis() ? next : wanted;
        if (!id.isAfter(last)) {
            throw new CommandException(
                    "ERR The ID specified in XADD is equal or smaller than the target stream top item");
        }
        return id;
    }

    private void xtrim(Client client, Request request) {
        Slice key = request.next();
        TrimOptions trim = new TrimOptions();
        while (request.hasNext()) {
            if (!trim.accept(request)) {
                throw CommandException.syntax();
            }
        }
        trim.check(client, true);
        client.reply()
                .integer(trim.apply(client, key, client.db().lookUpForWriteOrEmpty(key, StreamValue.CODEC), config));
    }

    private static void xdel(Client client, Request request) {
        Slice key = request.next();
        StreamValue stream = client.db().lookUpForWrite(key, StreamValue.CODEC);
        int deleted = 0;
        if (stream != null) {
            for (StreamId id : StreamIds.rest(request)) {
                deleted += stream.delete(id) ? 1 : 0;
            }
            if (deleted > 0) {
                client.db().commit(key, stream, Event.XDEL);
            }
        }
        client.reply().integer(deleted);
    }

    private static void xsetid(Client client, Request request) {
        Slice key = request.next();
        StreamId id = StreamIds.exact(request.next());
        long added = StreamValue.UNKNOWN;
        StreamId maxDeleted = StreamId.MIN;
        while (request.hasNext()) {
            if (request.accept("ENTRIESADDED", 1)) {
                added = request.nextLong();
                require(added >= 0, "entries_added must be positive");
            } else if (request.accept("MAXDELETEDID", 1)) {
                maxDeleted = StreamIds.exact(request.next());
                require(
                        !maxDeleted.isAfter(id),
                        "The ID specified in XSETID is smaller than the provided max_deleted_entry_id");
            } else {
                throw CommandException.syntax();
            }
        }
        StreamValue stream = client.db().lookUpForWrite(key, StreamValue.CODEC);
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        Item top = stream.edge(true);
        require(
                top == null || !top.id().isAfter(id),
                "The ID specified in XSETID is smaller than the target stream top item");
        require(
                added == StreamValue.UNKNOWN || added >= stream.length(),
                "The entries_added specified in XSETID is smaller than the target stream length");
        stream.setHistory(
                id,
                added == StreamValue.UNKNOWN ? stream.entriesAdded() : added,
                maxDeleted.equals(StreamId.MIN) ? stream.maxDeletedId() : maxDeleted);
        client.db().commit(key, stream, Event.XSETID);
        client.reply().ok();
    }

    private static void xrange(Client client, Request request, boolean descending) {
        StreamId from = StreamIds.start(request.get(descending ? 3 : 2));
        StreamId to = StreamIds.end(request.get(descending ? 2 : 3));
        long count = Long.MAX_VALUE;
        request.from(4);
        while (request.accept("COUNT", 1)) {
            count = request.nextLong();
        }
        request.expectEnd();
        StreamValue stream = client.db().lookUpForRead(request.get(1), StreamValue.CODEC);
        if (stream != null && count <= 0) {
            client.reply().nilArray();
        } else {
            StreamIds.write(client.reply(), stream == null ? List.of() : stream.range(from, to, count, descending));
        }
    }

    private static void require(boolean holds, String problem) {
        if (!holds) {
            throw new CommandException("ERR " + problem);
        }
    }
}
