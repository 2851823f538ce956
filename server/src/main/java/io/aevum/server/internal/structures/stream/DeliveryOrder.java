package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.structures.NodeList;
import io.aevum.server.internal.structures.Runs;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A group's pending entries in the order in which XREADGROUP's CLAIM takes them: those that have been released, and then
 * the others by their time of delivery. Entries with one time keep the order of their tickets, which the group gives
 * out in sequence.
 *
 * <pre>
 * | 0 if released, else 1 + the time (8) | ticket (8) | the entry's id (16) |
 * </pre>
 */
final class DeliveryOrder {
    private static final long RELEASED = 0;

    private final IdIndex index;

    DeliveryOrder(Account account) {
        index = new IdIndex(account, StreamId.BYTES);
    }

    static StreamId keyOf(boolean isReleased, long millis, long ticket) {
        return new StreamId(isReleased ? RELEASED : Math.max(millis, 0) + 1, ticket);
    }

    /** If this fails, nothing has changed. */
    void add(StreamId key, StreamId id) {
        long position = index.insert(key);
        id.write(index.array(position), index.payloadOffset(position));
    }

    void remove(StreamId key) {
        index.remove(key);
    }

    /** The ids, read as they are asked for. */
    Stream<StreamId> ids() {
        return LongStream.iterate(index.ceiling(StreamId.MIN), position -> position != IdIndex.NOT_FOUND, index::next)
                .mapToObj(position -> StreamId.read(index.array(position), index.payloadOffset(position)));
    }

    /** For a snapshot: an id for each released entry, and nothing for each other. */
    Runs<Optional<StreamId>> releasedRuns() {
        return index.runs((array, offset) -> StreamId.read(array, offset).millis() == RELEASED
                ? Optional.of(StreamId.read(array, offset + StreamId.BYTES))
                : Optional.empty());
    }

    void copyFrom(DeliveryOrder source) {
        index.copyFrom(source.index);
    }

    void free() {
        boolean freed = false;
        while (!freed) {
            freed = index.nodes().freeSome();
        }
    }

    NodeList nodes() {
        return index.nodes();
    }
}
