package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.BLOCKING;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RO;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.KeyFinder;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.BlockingTimeouts;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.memory.AllocationRefusedError;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Delivery;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** XREAD and XREADGROUP: following streams, and waiting for them to grow. */
final class StreamReadCommands {
    private static final long ALL = Long.MAX_VALUE;
    private static final long DEFAULT_COUNT_AFTER_WAITING = 1000;
    private static final long NO_WAIT = -1;
    /** Stands for {@code >}: whatever the group has not been given yet. */
    private static final StreamId UNDELIVERED = StreamId.MAX;

    private final BlockedClients blockedClients;

    private record Reader(Slice group, Slice consumer) {}

    private record Options(
            long count, long timeoutMillis, @Nullable Reader reader, boolean acknowledges) {
        /** Leaves the cursor at the first key. */
        static Options parse(Request request, boolean inGroup) {
            long count = 0;
            long timeoutMillis = NO_WAIT;
            Reader reader = null;
            boolean acknowledges = true;
            while (!request.accept("STREAMS", 1)) {
                if (request.accept("BLOCK", 1)) {
                    timeoutMillis = BlockingTimeouts.ofMillis(request.next());
                } else if (request.accept("COUNT", 1)) {
                    count = request.nextLong();
                } else if (request.accept("GROUP", 2)) {
                    requireGroup(inGroup, "GROUP");
                    reader = new Reader(request.next().copy(), request.next().copy());
                } else if (request.accept("NOACK")) {
                    requireGroup(inGroup, "NOACK");
                    acknowledges = false;
                } else {
                    throw CommandException.syntax();
                }
            }
            if (request.remaining() % 2 != 0) {
                throw new CommandException(
                        "ERR Unbalanced XREAD list of streams: for each stream key an ID or '$' must be specified.");
            }
            if (inGroup && reader == null) {
                throw new CommandException("ERR Missing GROUP option for XREADGROUP");
            }
            return new Options(count, timeoutMillis, reader, acknowledges);
        }

        private static void requireGroup(boolean inGroup, String option) {
            if (!inGroup) {
                throw new CommandException(
                        "ERR The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
            }
        }
    }

    /** What one stream gave. An entry that was deleted while it was pending has no fields. */
    private record Batch(Slice key, List<Item> items) {}

    StreamReadCommands(BlockedClients blockedClients) {
        this.blockedClients = blockedClients;
    }

    void register(CommandRegistry.Family family) {
        String options = "[COUNT count:int] [BLOCK milliseconds:int]";
        family.add("xread", -4, (client, request) -> read(client, request, false))
                .flags(READONLY, BLOCKING)
                .keys(KeySpec.firstHalfAfter("STREAMS", 1, RO, ACCESS))
                .keysFoundBy(StreamReadCommands::findKeys)
                .doc(
                        "5.0.0",
                        options + " <STREAMS key ... id ...>",
                        "Returns the entries after given ids, or waits for some.");
        family.add("xreadgroup", -7, (client, request) -> read(client, request, true))
                .flags(WRITE, BLOCKING)
                .keys(KeySpec.firstHalfAfter("STREAMS", 4, RO, ACCESS))
                .keysFoundBy(StreamReadCommands::findKeys)
                .doc(
                        "5.0.0",
                        "<GROUP group consumer> " + options + " [NOACK] <STREAMS key ... id ...>",
                        "Gives a consumer new entries of its group, or those it has pending.");
    }

    /** It steps over the options' values, so that a group named STREAMS cannot hide the real keys from an ACL. */
    private static boolean findKeys(Request request, KeyFinder.Visitor visitor) {
        int index = 1;
        for (; index < request.count() && !request.get(index).is("STREAMS"); index++) {
            Slice option = request.get(index);
            index += option.is("GROUP") ? 2 : option.is("COUNT") || option.is("BLOCK") ? 1 : 0;
        }
        int keys = (request.count() - index - 1) / 2;
        for (int i = 1; i <= keys; i++) {
            visitor.visit(index + i, EnumSet.of(RO, ACCESS));
        }
        return keys > 0;
    }

    private void read(Client client, Request request, boolean inGroup) {
        Options options = Options.parse(request, inGroup);
        int streams = request.remaining() / 2;
        List<Slice> keys = request.words(request.position(), request.position() + streams);
        List<StreamId> positions = new ArrayList<>();
        for (int i = 0; i < streams; i++) {
            positions.add(position(client, keys.get(i), request.get(request.count() - streams + i), options.reader));
        }
        List<Batch> batches = new ArrayList<>();
        try {
            for (int i = 0; i < streams; i++) {
                Batch batch = take(client, keys.get(i), positions.get(i), options, ALL);
                if (batch != null) {
                    batches.add(batch);
                }
            }
        } catch (AllocationRefusedError e) {
            // What the earlier streams gave is pending now, so the client must get it.
            if (batches.isEmpty()) {
                throw e;
            }
        }
        if (!batches.isEmpty()) {
            reply(client.reply(), batches);
        } else if (options.timeoutMillis == NO_WAIT) {
            client.reply().nilArray();
        } else {
            List<Slice> kept = keys.stream().map(Slice::copy).toList();
            blockedClients.await(
                    client,
                    kept,
                    Type.STREAM,
                    options.timeoutMillis,
                    key -> serve(client, key, positions.get(kept.indexOf(key)), options));
        }
    }

    private static StreamId position(Client client, Slice key, Slice id, @Nullable Reader reader) {
        StreamValue stream = client.db().lookUpForReadOrEmpty(key, StreamValue.CODEC);
        if (reader != null && stream.group(reader.group) == null) {
            throw ConsumerGroupEditor.missing(key, reader.group, " in XREADGROUP with GROUP option");
        }
        if (id.is("$") && reader != null) {
            throw new CommandException(
                    "ERR The $ ID is meaningless in the context of XREADGROUP: you want to read the history of this consumer by specifying a proper ID, or use the > ID to get new messages. The $ ID would just return an empty result set.");
        }
        if (id.is(">") && reader == null) {
            throw new CommandException(
                    "ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.");
        }
        return id.is("$") ? stream.lastId() : id.is(">") ? UNDELIVERED : StreamIds.exact(id);
    }

    private static boolean serve(Client client, Slice key, StreamId after, Options options) {
        boolean isStream = client.db().typeOf(key) == Type.STREAM;
        if (options.reader != null && !isStream) {
            throw new CommandException("UNBLOCKED the stream key no longer exists");
        }
        if (options.reader != null && ConsumerGroupEditor.find(client, key, options.reader.group) == null) {
            throw new CommandException("NOGROUP the consumer group this client was blocked on no longer exists");
        }
        Batch batch = isStream ? take(client, key, after, options, DEFAULT_COUNT_AFTER_WAITING) : null;
        if (batch != null) {
            reply(client.reply(), List.of(batch));
        }
        return batch != null;
    }

    /** Returns null if the stream has nothing to say yet. */
    private static @Nullable Batch take(Client client, Slice key, StreamId after, Options options, long defaultCount) {
        long count = options.count > 0 ? options.count : defaultCount;
        Reader reader = options.reader;
        if (reader == null) {
            List<Item> items = itemsAfter(client.db().lookUpForReadOrEmpty(key, StreamValue.CODEC), after, count);
            return items.isEmpty() ? null : new Batch(key, items);
        }
        ConsumerGroupEditor open = ConsumerGroupEditor.require(client, key, reader.group, "");
        boolean wantsNew = after.equals(UNDELIVERED);
        List<Item> fresh = wantsNew ? itemsAfter(open.stream, open.group.lastDelivered(), count) : List.of();
        if (wantsNew && fresh.isEmpty()) {
            return null;
        }
        Member member = open.see(reader.consumer);
        long now = client.db().now();
        List<Item> items = wantsNew
                ? deliverNew(open, member, fresh, options.acknowledges, now)
                : deliverAgain(open, member, after, count, now);
        open.commit();
        return new Batch(key, items);
    }

    private static List<Item> deliverNew(
            ConsumerGroupEditor open, Member member, List<Item> items, boolean acknowledges, long now) {
        int delivered = 0;
        for (Item item : items) {
            if (acknowledges && !open.deliver(new Delivery(item.id(), member, now, 1))) {
                break;
            }
            open.group.advanceTo(item.id());
            delivered++;
        }
        open.notePosition();
        return items.subList(0, delivered);
    }

    /** What a consumer has pending after an id. */
    private static List<Item> deliverAgain(
            ConsumerGroupEditor open, Member member, StreamId after, long count, long now) {
        List<Delivery> pending = member.pending()
                .from(after)
                .filter(delivery -> delivery.id().isAfter(after))
                .limit(count)
                .toList();
        List<Item> items = new ArrayList<>();
        for (Delivery delivery : pending) {
            Item item = open.stream.get(delivery.id());
            items.add(item == null ? new Item(delivery.id(), List.of()) : item);
            if (item != null) {
                open.deliver(new Delivery(delivery.id(), member, now, delivery.count() + 1));
            }
        }
        return items;
    }

    private static List<Item> itemsAfter(StreamValue stream, StreamId after, long count) {
        StreamId from = after.next();
        return from == null ? List.of() : stream.range(from, StreamId.MAX, count, false);
    }

    private static void reply(Reply reply, List<Batch> batches) {
        if (reply.isResp3()) {
            reply.map(batches.size());
        } else {
            reply.array(batches.size());
        }
        for (Batch batch : batches) {
            if (!reply.isResp3()) {
                reply.array(2);
            }
            reply.bulk(batch.key);
            StreamIds.write(reply, batch.items);
        }
    }
}
