package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a stream as any Redis from 5 to 8.8 wrote it. {@link StreamWriter} has the layout of its entries. */
final class StreamReader implements PartialValue {
    private static final int DELETED = 1;
    private static final int SHARES_NAMES = 2;
    private static final long MAX_NAME_BYTES = Runtime.getRuntime().maxMemory() / 2;

    private final RdbDecoder decoder;
    private final ValueStore store;
    private final int code;
    private StreamValue stream;
    private double nameBytes;
    /** The entries read so far, even those that {@link #startAfresh} has dropped. */
    private long length;
    /** Whether it has dropped something, so that a consumer's entries can no longer be checked against its group's. */
    private boolean hasDropped;

    private @Nullable ConsumerGroup group;
    private ConsumerGroup.@Nullable Member member;
    /** The group's pending entries that no consumer has claimed yet. */
    private long unowned;

    // What is left of each nested part of the layout. A part that has ended reads the count of the one after it.
    private long nodesLeft;
    private long groupsLeft;
    private long pendingLeft;
    private long membersLeft;
    private long ownedLeft;
    private boolean isReleasedCountLeft;
    private long releasedLeft;
    /** Null if the layout has no producers. */
    private final @Nullable ProducersReader producers;

    StreamReader(RdbDecoder decoder, ValueStore store, int code) throws IOException {
        this.decoder = decoder;
        this.store = store;
        this.code = code;
        this.stream = StreamValue.CODEC.empty().apply(store);
        this.producers = code >= RdbCodes.STREAM_4 ? new ProducersReader(decoder) : null;
        this.nodesLeft = decoder.count();
        if (nodesLeft == 0) {
            readHistory();
        }
    }

    @Override
    public Value value() {
        return stream;
    }

    @Override
    public boolean isComplete() {
        return nodesLeft == 0 && groupsLeft == 0 && isBetweenGroups() && (producers == null || producers.isComplete());
    }

    @Override
    public void readNext() throws IOException {
        if (nodesLeft > 0) {
            Slice key = decoder.string();
            require(key.length() == 2 * Long.BYTES, "a node's key is no id");
            readNode(rawId(new RdbInput(key)), Listpack.read(decoder.string()).iterator());
            if (--nodesLeft == 0) {
                readHistory();
            }
        } else if (pendingLeft > 0) {
            readPending();
        } else if (ownedLeft > 0) {
            readOwned();
        } else if (membersLeft > 0) {
            readMember();
        } else if (isReleasedCountLeft) {
            isReleasedCountLeft = false;
            releasedLeft = decoder.count();
        } else if (releasedLeft > 0) {
            readReleased();
        } else if (groupsLeft > 0) {
            readGroup();
        } else {
            Objects.requireNonNull(producers).readNext(stream);
        }
        require(unowned == 0 || !isBetweenGroups(), "a pending entry has no consumer");
    }

    @Override
    public void startAfresh() {
        StreamValue fresh = StreamValue.CODEC.empty().apply(store);
        fresh.setHistory(stream.lastId(), 0, StreamId.MIN);
        stream = fresh;
        hasDropped = true;
        if (group != null) {
            group = fresh.addGroup(group.name(), StreamId.MIN, 0);
            member = member == null ? null : group.see(member.name(), 0);
        }
    }

    private boolean isBetweenGroups() {
        return pendingLeft == 0 && membersLeft == 0 && ownedLeft == 0 && !isReleasedCountLeft && releasedLeft == 0;
    }

    private void readHistory() throws IOException {
        require(decoder.length() == length, "its length is not the number of its entries");
        StreamId lastId = id();
        require(!stream.lastId().isAfter(lastId), "an entry comes after its last id");
        if (code == RdbCodes.STREAM_1) {
            stream.setHistory(lastId, length, StreamId.MIN);
        } else {
            id(); // The first entry's.
            StreamId maxDeletedId = id();
            stream.setHistory(lastId, decoder.length(), maxDeletedId);
        }
        groupsLeft = decoder.count();
    }

    private void readNode(StreamId first, Iterator<Slice> items) throws IOException {
        long entries = number(items);
        long expectedLength = length + entries;
        number(items); // The count of deleted entries.
        List<Slice> sharedNames = take(items, number(items));
        require(number(items) == 0, "a node's header does not end");
        reckonWith(sharedNames, entries);
        while (items.hasNext()) {
            long flags = number(items);
            StreamId id = new StreamId(first.millis() + number(items), first.sequence() + number(items));
            List<Slice> fields =
                    (flags & SHARES_NAMES) == 0 ? take(items, 2 * number(items)) : weave(sharedNames, items);
            number(items); // For readers that go backwards.
            if ((flags & DELETED) == 0) {
                require(id.isAfter(stream.lastId()) && !fields.isEmpty(), "an entry is empty or out of order");
                require(length++ < expectedLength, "a node has more entries than it counts");
                stream.append(id, fields.toArray(Slice[]::new));
            }
        }
        require(length == expectedLength, "a node does not have the entries that it counts");
    }

    /** A node names its fields once, but each entry here has its own copy. So a few bytes can ask for the whole heap. */
    private void reckonWith(List<Slice> sharedNames, long entries) throws CorruptDataException {
        nameBytes += (double) sharedNames.stream().mapToLong(Slice::length).sum() * Math.max(entries, 0);
        if (nameBytes > MAX_NAME_BYTES) {
            throw CorruptDataException.unsupported("a stream whose field names would take more than half of the heap");
        }
    }

    private void readGroup() throws IOException {
        Slice name = decoder.lastingString();
        StreamId lastDelivered = id();
        require(stream.group(name) == null, "two groups have one name");
        group = stream.addGroup(
                name, lastDelivered, code == RdbCodes.STREAM_1 ? stream.entriesUpTo(lastDelivered) : decoder.length());
        member = null;
        groupsLeft--;
        isReleasedCountLeft = code == RdbCodes.STREAM_5;
        pendingLeft = decoder.count();
        membersLeft = pendingLeft == 0 ? decoder.count() : 0;
    }

    private void readPending() throws IOException {
        ConsumerGroup.Handout handout =
                new ConsumerGroup.Handout(rawId(decoder.in), decoder.millis(), decoder.length());
        require(group().addUnowned(handout), "an entry is pending twice");
        unowned++;
        membersLeft = --pendingLeft == 0 ? decoder.count() : 0;
    }

    private void readMember() throws IOException {
        Slice name = decoder.lastingString();
        require(group().member(name) == null, "two consumers have one name");
        member = group().see(name, decoder.millis());
        member.setActiveMillis(code >= RdbCodes.STREAM_3 ? decoder.millis() : member.seenMillis());
        membersLeft--;
        ownedLeft = decoder.count();
    }

    private void readOwned() throws IOException {
        boolean wasUnowned = group().assign(rawId(decoder.in), Objects.requireNonNull(member));
        require(wasUnowned || hasDropped, "a consumer has an entry that its group does not");
        unowned--;
        ownedLeft--;
    }

    private void readReleased() throws IOException {
        boolean wasUnowned = group().assignReleased(rawId(decoder.in));
        require(wasUnowned || hasDropped, "a released entry has a consumer or is not pending");
        unowned--;
        releasedLeft--;
    }

    private ConsumerGroup group() {
        return Objects.requireNonNull(group);
    }

    private static List<Slice> weave(List<Slice> names, Iterator<Slice> values) throws IOException {
        List<Slice> fields = new ArrayList<>();
        for (Slice name : names) {
            fields.add(name);
            fields.add(next(values));
        }
        return fields;
    }

    private static List<Slice> take(Iterator<Slice> items, long count) throws IOException {
        List<Slice> taken = new ArrayList<>();
        while (taken.size() < count) {
            taken.add(next(items));
        }
        return taken;
    }

    private static long number(Iterator<Slice> items) throws IOException {
        Slice item = next(items);
        require(Decimals.isInteger(item), "a node has text where a number should be");
        return Decimals.parse(item);
    }

    private static Slice next(Iterator<Slice> items) throws IOException {
        require(items.hasNext(), "a node ends too soon");
        return items.next();
    }

    private StreamId id() throws IOException {
        return new StreamId(decoder.length(), decoder.length());
    }

    private static StreamId rawId(RdbInput in) throws IOException {
        return new StreamId(in.readBigEndian(Long.BYTES), in.readBigEndian(Long.BYTES));
    }

    private static void require(boolean holds, String problem) throws CorruptDataException {
        if (!holds) {
            throw damaged(problem);
        }
    }

    private static CorruptDataException damaged(String problem) {
        return CorruptDataException.damaged("in a stream, " + problem);
    }
}
