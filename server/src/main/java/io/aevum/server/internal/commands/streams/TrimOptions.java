package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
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

    /** Reads the option at the request's cursor, and returns whether it was one of these. */
    boolean accept(Request request) {
        if (request.accept("LIMIT", 1)) {
            limit = atLeastZero(request.nextLong(), "LIMIT");
            return true;
        }
        boolean byLength = request.accept("MAXLEN", 1);
        if (!byLength && !request.accept("MINID", 1)) {
            return false;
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
        long dropped = hasStrategy ? stream.trim(maxLength, minId, approximate, effectiveLimit(config)) : 0;
        if (dropped > 0) {
            client.db().commit(key, stream, Event.XTRIM);
            client.replayAs("XTRIM", key, "MAXLEN", stream.length());
        }
        return dropped;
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
