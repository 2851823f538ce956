package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.memory.AllocationRefusedError;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Delivery;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A consumer group that a command is changing. Its changes depend on the time, so each is replayed as a command that
 * states its outcome.
 */
final class ConsumerGroupEditor {
    private static final int IDS_PER_CLAIM = 256;

    final StreamValue stream;
    final ConsumerGroup group;
    private final Client client;
    private final Slice key;

    /** Deliveries that differ only in their ids, and that one XCLAIM or XNACK is going to replay. */
    private final List<Delivery> unlogged = new ArrayList<>();

    private boolean changed;

    private ConsumerGroupEditor(Client client, Slice key, StreamValue stream, ConsumerGroup group) {
        this.client = client;
        this.key = key;
        this.stream = stream;
        this.group = group;
    }

    static @Nullable ConsumerGroupEditor find(Client client, Slice key, Slice name) {
        StreamValue stream = client.db().lookUpForWrite(key, StreamValue.CODEC);
        ConsumerGroup group = stream == null ? null : stream.group(name);
        return stream == null || group == null ? null : new ConsumerGroupEditor(client, key, stream, group);
    }

    static ConsumerGroupEditor require(Client client, Slice key, Slice name, String errorEnding) {
        ConsumerGroupEditor open = find(client, key, name);
        if (open == null) {
            throw missing(key, name, errorEnding);
        }
        return open;
    }

    static CommandException missing(Slice key, Slice name, String ending) {
        return new CommandException(
                "NOGROUP No such key '" + key.upToZero() + "' or consumer group '" + name.upToZero() + "'" + ending);
    }

    /** The consumer of that name, which is made if it is new. */
    Member see(Slice name) {
        boolean isNew = group.member(name) == null;
        Member member = group.see(name, client.db().now());
        if (isNew) {
            client.db().commit(key, stream, Event.XGROUP_CREATECONSUMER);
            client.replayAs("XGROUP", "CREATECONSUMER", key, group.name(), name);
        }
        return member;
    }

    /**
     * Makes an entry pending. If memory runs out after the command has changed the group, this returns false, and the command replies with the entries that it has delivered so far.
     */
    boolean deliver(Delivery delivery) {
        try {
            group.put(delivery);
        } catch (AllocationRefusedError e) {
            if (!changed || client.db().isReplaying()) {
                throw e;
            }
            return false;
        }
        changed = true;
        if (client.isReplayed()) {
            if (!unlogged.isEmpty() && (unlogged.size() == IDS_PER_CLAIM || !isAlike(unlogged.get(0), delivery))) {
                logDeliveries();
            }
            unlogged.add(delivery);
        }
        return true;
    }

    boolean acknowledge(StreamId id) {
        boolean wasPending = group.acknowledge(id);
        if (wasPending) {
            changed = true;
            logDeliveries();
            client.replayAs("XACK", key, group.name(), id);
        }
        return wasPending;
    }

    /** Call it after the group's position has moved. */
    void notePosition() {
        logDeliveries();
        changed = true;
        // The count can wrap around, as Redis's does, and SETID would refuse that when the log is read.
        long read = Math.max(group.entriesRead(), StreamValue.UNKNOWN);
        client.replayAs("XGROUP", "SETID", key, group.name(), group.lastDelivered(), "ENTRIESREAD", read);
    }

    void commit() {
        commit(Event.UNHEARD);
    }

    void commit(Event event) {
        logDeliveries();
        if (changed) {
            client.db().commit(key, stream, event);
        }
    }

    private static boolean isAlike(Delivery one, Delivery other) {
        return Objects.equals(one.owner(), other.owner())
                && one.millis() == other.millis()
                && one.count() == other.count();
    }

    private void logDeliveries() {
        if (!unlogged.isEmpty()) {
            Delivery first = unlogged.get(0);
            boolean isRelease = first.owner() == null;
            List<Object> words = new ArrayList<>(
                    isRelease
                            ? List.of("XNACK", key, group.name(), "FAIL", "IDS", unlogged.size())
                            : List.of("XCLAIM", key, group.name(), first.ownerName(), 0));
            unlogged.forEach(delivery -> words.add(delivery.id()));
            Collections.addAll(words, "RETRYCOUNT", first.count(), "FORCE");
            if (!isRelease) {
                Collections.addAll(words, "TIME", first.millis(), "JUSTID");
            }
            client.replayAs(words.toArray());
            unlogged.clear();
        }
    }
}
