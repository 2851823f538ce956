package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import org.jspecify.annotations.Nullable;

/** The options that XADD and XTRIM share. */
final class TrimOptions {
    private static final long NOT_GIVEN = -1;
    private static final long DEFAULT_LIMIT_NODES = 100;
    private static final long MAX_DEFAULT_LIMIT = 10_000;

    private boolean hasStrategy;
    private boolean approximate;
    private long maxLength;
    private @Nullable StreamId minId;
    private long limit = NOT_GIVEN;
    private @Nullable ReferencePolicy policy;
    /** The last entry that {@link #dropAcknowledged} has dropped. */
    private StreamId lastDropped = StreamId.MIN;

    /** Reads the option at the request's cursor, and returns whether it was one of these. */
    boolean accept(Request request) {
        if (request.accept("LIMIT", 1)) {
            limit = atLeastZero(request.nextLong(), "LIMIT");
            return true;
        }
        boolean byLength = request.accept("MAXLEN", 1);
        if (!byLength && !request.accept("MINID", 1)) {
            return acceptPolicy(request);
        }
        if (hasStrategy) {
            throw new CommandException(
                    "ERR syntax error, MAXLEN and MINID options at the same time are not compatible");
        }
        hasStrategy = true;
        approximate = request.accept("~", 1);
        if (!approximate) {
            request.accept("=", 1);
        }
        if (byLength) {
            maxLength = atLeastZero(request.nextLong(), "MAXLEN");
        } else {
            minId = StreamIds.exact(request.next());
        }
        return true;
    }

    /** Checks that the options go together. */
    void check(Client client, boolean strategyIsRequired) {
        if (limit > 0 && !hasStrategy) {
            throw new CommandException("ERR syntax error, LIMIT cannot be used without specifying a trimming strategy");
        }
        if (strategyIsRequired && !hasStrategy) {
            throw new CommandException("ERR syntax error, XTRIM must be called with a trimming strategy");
        }
        // Redis logs an approximate trim as an exact one, and leaves its LIMIT in.
        if (limit != NOT_GIVEN && !approximate && !client.db().isReplaying()) {
            throw new CommandException("ERR syntax error, LIMIT cannot be used without the special ~ option");
        }
    }

    /** Trims, and returns how many entries went. Where the nodes end differs from load to load, so it replays exactly. */
    long apply(Client client, Slice key, StreamValue stream, Config config) {
        long dropped = hasStrategy ? drop(client, key, stream, effectiveLimit(config)) : 0;
        if (dropped > 0) {
            client.db().commit(key, stream, Event.XTRIM);
            if (policy == ReferencePolicy.ACKED && stream.length() > 0 && lastDropped.isAfter(stream.firstId())) {
                replayWithGaps(client, key);
            } else {
                client.replayAs("XTRIM", key, "MAXLEN", stream.length());
            }
        }
        return dropped;
    }

    private boolean acceptPolicy(Request request) {
        if (policy != null) {
            return false;
        }
        policy = ReferencePolicy.accept(request);
        return policy != null;
    }

    /** Where each entry has to be looked at anyway, an approximate trim is exact but for its limit. */
    private long drop(Client client, Slice key, StreamValue stream, long most) {
        if (policy == null || policy == ReferencePolicy.KEEPREF) {
            return stream.trim(maxLength, minId, approximate, most);
        }
        StreamId last = minId == null ? StreamId.MAX : minId.previous();
        if (last == null) {
            return 0;
        }
        if (policy == ReferencePolicy.ACKED) {
            return dropAcknowledged(stream, last, most);
        }
        return stream.trimEach(maxLength, last, most, id -> {
            ReferencePolicy.removeReferences(client, key, stream, id);
            return true;
        });
    }

    private long dropAcknowledged(StreamValue stream, StreamId last, long most) {
        StreamId readByAll = last;
        for (ConsumerGroup group : stream.groups()) {
            readByAll = readByAll.isAfter(group.lastDelivered()) ? group.lastDelivered() : readByAll;
        }
        return stream.trimEach(maxLength, readByAll, most, id -> {
            boolean goes = !stream.isReferenced(id);
            lastDropped = goes ? id : lastDropped;
            return goes;
        });
    }

    /**
     * Entries went from behind one that is still pending. XDEL would say that to Redis 7.0 too, but it would raise the
     * stream's greatest deleted id and so make lags unknown, which trimming does not. A trim by id does not depend on
     * where the nodes end.
     */
    private void replayWithGaps(Client client, Slice key) {
        StreamId end = lastDropped.next();
        client.replayAs("XTRIM", key, end == null ? "MAXLEN" : "MINID", end == null ? 0 : end, "ACKED");
    }

    private long effectiveLimit(Config config) {
        if (!approximate || limit != NOT_GIVEN) {
            return approximate ? limit : StreamValue.NO_LIMIT;
        }
        long perNode = config.get(Settings.STREAM_NODE_MAX_ENTRIES);
        return perNode == 0
                ? MAX_DEFAULT_LIMIT
                : Math.min(perNode, MAX_DEFAULT_LIMIT / DEFAULT_LIMIT_NODES) * DEFAULT_LIMIT_NODES;
    }

    private static long atLeastZero(long value, String option) {
        if (value < 0) {
            throw new CommandException("ERR The " + option + " argument must be >= 0.");
        }
        return value;
    }
}
