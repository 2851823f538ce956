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
import io.aevum.server.internal.commands.streams.GroupReader.Taken;
import io.aevum.server.internal.commands.support.BlockingTimeouts;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.memory.AllocationRefusedError;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** XREAD and XREADGROUP: following streams, and waiting for them to grow. */
final class StreamReadCommands {
    private static final long ALL = Long.MAX_VALUE;
    private static final long DEFAULT_COUNT_AFTER_WAITING = 1000;
    private static final long NO_WAIT = -1;
    private static final String NO_GROUP_ENDING = " in XREADGROUP with GROUP option";
    /** Stands for {@code >}: whatever the group has not been given yet. */
    private static final StreamId UNDELIVERED = StreamId.MAX;

    private final BlockedClients blockedClients;

    private record Options(
            long count, long timeoutMillis, @Nullable GroupReader reader) {
        /** Leaves the cursor at the first key. */
        static Options parse(Client client, Request request, boolean inGroup) {
            long count = 0;
            long timeoutMillis = NO_WAIT;
            List<Slice> names = null;
            boolean acknowledges = true;
            long claimAfter = GroupReader.NO_CLAIM;
            while (!request.accept("STREAMS", 1)) {
                if (request.accept("BLOCK", 1)) {
                    timeoutMillis = BlockingTimeouts.reachable(client, BlockingTimeouts.ofMillis(request.next()));
                } else if (request.accept("COUNT", 1)) {
                    count = request.nextLong();
                } else if (request.accept("GROUP", 2)) {
                    requireGroup(inGroup, "GROUP");
                    names = List.of(request.next().copy(), request.next().copy());
                } else if (request.accept("NOACK")) {
                    requireGroup(inGroup, "NOACK");
                    acknowledges = false;
                } else if (request.accept("CLAIM", 1)) {
                    requireGroup(inGroup, "CLAIM");
                    claimAfter = nextIdleTime(request);
                } else {
                    throw CommandException.syntax();
                }
            }
            if (request.remaining() % 2 != 0) {
                throw unbalanced(client.reply(), inGroup);
            }
            if (inGroup && names == null) {
                throw new CommandException("ERR Missing GROUP option for XREADGROUP");
            }
            return new Options(
                    count,
                    timeoutMillis,
                    names == null ? null : new GroupReader(names.get(0), names.get(1), acknowledges, claimAfter));
        }

        private static long nextIdleTime(Request request) {
            long millis = Numbers.toLong(request.next(), "ERR min-idle-time is not an integer or out of range");
            if (millis < 0) {
                throw new CommandException("ERR min-idle-time must be a positive integer");
            }
            return millis;
        }

        private static CommandException unbalanced(Reply reply, boolean inGroup) {
            String newer = inGroup
                    ? "'xreadgroup' list of streams: for each stream key an ID or '>'"
                    : "'xread' list of streams: for each stream key an ID, '+', or '$'";
            String older = "XREAD list of streams: for each stream key an ID or '$'";
            return new CommandException("ERR Unbalanced " + (reply.isStyle8() ? newer : older) + " must be specified.");
        }

        private static void requireGroup(boolean inGroup, String option) {
            if (!inGroup) {
                throw new CommandException(
                        "ERR The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
            }
        }
    }

    /** A stream to read, and the id after which to read it. */
    private record Source(Slice key, StreamId after) {}

    /** What one stream gave, and whether each entry comes with its idle time and its count of deliveries. */
    private record Batch(Slice key, List<Taken> entries, boolean showsHistory) {}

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
                        "<GROUP group consumer> " + options
                                + " [CLAIM min-idle-time:int] [NOACK] <STREAMS key ... id ...>",
                        "Gives a consumer new entries of its group, or those it has pending.");
    }

    /** It steps over the options' values, so that a group named STREAMS cannot hide the real keys from an ACL. */
    private static boolean findKeys(Request request, KeyFinder.Visitor visitor) {
        int index = 1;
        for (; index < request.count() && !request.get(index).is("STREAMS"); index++) {
            Slice option = request.get(index);
            index += option.is("GROUP") ? 2 : option.is("COUNT") || option.is("BLOCK") || option.is("CLAIM") ? 1 : 0;
        }
        int keys = (request.count() - index - 1) / 2;
        for (int i = 1; i <= keys; i++) {
            visitor.visit(index + i, EnumSet.of(RO, ACCESS));
        }
        return keys > 0;
    }

    private void read(Client client, Request request, boolean inGroup) {
        Options options = Options.parse(client, request, inGroup);
        int streams = request.remaining() / 2;
        List<Source> sources = new ArrayList<>();
        for (int i = request.position(); i < request.position() + streams; i++) {
            sources.add(new Source(
                    request.get(i), position(client, request.get(i), request.get(i + streams), options.reader)));
        }
        if (serve(client, sources, options, ALL)) {
            return;
        }
        if (options.timeoutMillis == NO_WAIT) {
            client.reply().nilArray();
            return;
        }
        List<Source> kept = sources.stream()
                .map(source -> new Source(source.key.copy(), source.after))
                .toList();
        List<Slice> keys = kept.stream().map(Source::key).toList();
        long retryMillis = millisUntilClaim(client, kept, options.reader);
        blockedClients.await(client, keys, Type.STREAM, options.timeoutMillis, key -> {
            boolean served = serveWaiting(client, key, kept, options);
            if (!served) {
                retryAfter(client, millisUntilClaim(client, kept, options.reader));
            }
            return served;
        });
        retryAfter(client, retryMillis);
    }

    private static StreamId position(Client client, Slice key, Slice id, @Nullable GroupReader reader) {
        StreamValue stream = client.db().lookUpForReadOrEmpty(key, StreamValue.CODEC);
        if (reader != null && stream.group(reader.group()) == null) {
            throw ConsumerGroupEditor.missing(key, reader.group(), NO_GROUP_ENDING);
        }
        if (reader != null && (id.is("$") || id.is("+"))) {
            throw new CommandException("ERR The " + id
                    + " ID is meaningless in the context of XREADGROUP: you want to read the history of this consumer by specifying a proper ID, or use the > ID to get new messages. The "
                    + id + " ID would just return an empty result set.");
        }
        if (id.is(">") && reader == null) {
            throw new CommandException(
                    "ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.");
        }
        if (id.is("+")) {
            Item last = stream.edge(true);
            return last == null
                    ? StreamId.MIN
                    : Objects.requireNonNull(last.id().previous());
        }
        return id.is("$") ? stream.lastId() : id.is(">") ? UNDELIVERED : StreamIds.exact(id);
    }

    /** Redis 7.0 answers from the one stream that has changed. Redis 8 runs the whole command again. */
    private static boolean serveWaiting(Client client, Slice key, List<Source> sources, Options options) {
        boolean isStyle8 = client.reply().isStyle8();
        List<Source> asked = isStyle8
                ? sources
                : sources.stream()
                        .filter(source -> source.key.equals(key))
                        .limit(1)
                        .toList();
        GroupReader reader = options.reader;
        if (reader == null) {
            if (client.db().typeOf(key) != Type.STREAM) {
                return false;
            }
        } else if (isStyle8) {
            asked.forEach(source -> ConsumerGroupEditor.require(client, source.key, reader.group(), NO_GROUP_ENDING));
        } else if (client.db().typeOf(key) != Type.STREAM) {
            throw new CommandException("UNBLOCKED the stream key no longer exists");
        } else if (ConsumerGroupEditor.find(client, key, reader.group()) == null) {
            throw new CommandException("NOGROUP the consumer group this client was blocked on no longer exists");
        }
        return serve(client, asked, options, isStyle8 ? ALL : DEFAULT_COUNT_AFTER_WAITING);
    }

    /** Replies and returns true, unless no stream has anything to say yet. */
    private static boolean serve(Client client, List<Source> sources, Options options, long defaultCount) {
        List<Batch> batches = new ArrayList<>();
        try {
            for (Source source : sources) {
                Batch batch = take(client, source, options.reader, options.count > 0 ? options.count : defaultCount);
                if (batch != null) {
                    batches.add(batch);
                }
            }
        } catch (AllocationRefusedError e) {
            // What the earlier streams gave is pending now, so the client must get it.
            if (batches.isEmpty() || client.db().isReplaying()) {
                throw e;
            }
        }
        if (!batches.isEmpty()) {
            reply(client.reply(), batches);
        }
        return !batches.isEmpty();
    }

    private static @Nullable Batch take(Client client, Source source, @Nullable GroupReader reader, long count) {
        if (reader != null && !source.after.equals(UNDELIVERED)) {
            return new Batch(source.key, reader.takePending(client, source.key, source.after, count), false);
        }
        List<Taken> entries = reader != null
                ? reader.takeNew(client, source.key, count)
                : client.db().lookUpForReadOrEmpty(source.key, StreamValue.CODEC).after(source.after, count).stream()
                        .map(Taken::plain)
                        .toList();
        return entries.isEmpty() ? null : new Batch(source.key, entries, reader != null && reader.claims());
    }

    /** How soon time alone could give a waiting consumer an entry, or {@link #NO_WAIT} if it never could. */
    private static long millisUntilClaim(Client client, List<Source> sources, @Nullable GroupReader reader) {
        if (reader == null || !reader.claims()) {
            return NO_WAIT;
        }
        return sources.stream()
                .filter(source -> client.db().typeOf(source.key) == Type.STREAM)
                .mapToLong(source -> reader.millisUntilClaim(client, source.key))
                .min()
                .orElse(NO_WAIT);
    }

    private void retryAfter(Client client, long millis) {
        if (millis != NO_WAIT) {
            blockedClients.retryAfter(client, millis);
        }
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
            reply.array(batch.entries.size());
            batch.entries.forEach(entry -> write(reply, entry, batch.showsHistory));
        }
    }

    private static void write(Reply reply, Taken entry, boolean showsHistory) {
        if (showsHistory) {
            reply.array(4);
            StreamIds.write(reply, entry.item().id());
            reply.array(entry.item().fields());
            reply.integer(entry.idleMillis());
            reply.integer(entry.deliveries());
        } else {
            StreamIds.write(reply, entry.item());
        }
    }
}
