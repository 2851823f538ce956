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
import java.util.List;

/** Adding to streams, cutting them and reading ranges of them. */
public final class StreamCommands {
    private final Config config;

    private StreamCommands(Config config) {
        this.config = config;
    }

    public static void register(CommandRegistry registry, BlockedClients blockedClients, Config config) {
        StreamCommands self = new StreamCommands(config);
        CommandRegistry.Family family = registry.family("stream", AclCategory.STREAM);
        String trim = "<MAXLEN | MINID> [= | ~] threshold [LIMIT count:int]";
        family.add("xadd", -5, (client, request) -> new AddCommand(client, request).run(config))
                .flags(WRITE, DENYOOM, FAST)
                .keys(KeySpec.at(1, RW, UPDATE).withNotes("It may trim as well as insert."))
                .tips(CommandTips.VARIES)
                .doc(
                        "5.0.0",
                        "key [NOMKSTREAM] " + ReferencePolicy.SYNTAX + " " + IdempotencyOption.SYNTAX + " [" + trim
                                + "] <* | id> <field value> ...",
                        "Adds an entry.");
        family.add("xtrim", -4, self::xtrim)
                .flags(WRITE)
                .key(RW, DELETE)
                .tips(CommandTips.VARIES)
                .doc("5.0.0", "key " + trim + " " + ReferencePolicy.SYNTAX, "Drops the oldest entries.");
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
        DeleteCommands.register(family);
        ProducerCommands.register(family);
        PendingCommands.register(family);
        GroupCommands.register(registry);
        StreamInfoCommands.register(registry);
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
        if (client.reply().isStyle8() && !client.db().isReplaying()) {
            require(
                    !stream.maxDeletedId().isAfter(id),
                    "The ID specified in XSETID is smaller than current max_deleted_entry_id");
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
