package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads a stream as Redis 5, 7.0 or 7.2 wrote it. {@link StreamWriter} has the layout of its entries. */
final class StreamReader {
    private static final int DELETED = 1;
    private static final int SHARES_NAMES = 2;
    private static final long MAX_NAME_BYTES = Runtime.getRuntime().maxMemory() / 2;

    private final RdbDecoder decoder;
    private final int code;
    private final StreamValue stream;
    private double nameBytes;

    private record Handout(long millis, long count) {}

    StreamReader(RdbDecoder decoder, ValueStore store, int code) {
        this.decoder = decoder;
        this.code = code;
        this.stream = StreamValue.CODEC.empty().apply(store);
    }

    StreamValue read() throws IOException {
        for (long nodes = decoder.count(); nodes > 0; nodes--) {
            Slice key = decoder.string();
            require(key.length() == 2 * Long.BYTES, "a node's key is no id");
            readNode(rawId(new RdbInput(key)), Listpack.read(decoder.string()).iterator());
        }
        require(decoder.length() == stream.length(), "its length is not the number of its entries");
        StreamId lastId = id();
        require(!stream.lastId().isAfter(lastId), "an entry comes after its last id");
        if (code == RdbCodes.STREAM_1) {
            stream.setHistory(lastId, stream.length(), StreamId.MIN);
        } else {
            id(); // The first entry's.
            StreamId maxDeletedId = id();
            stream.setHistory(lastId, decoder.length(), maxDeletedId);
        }
        for (long groups = decoder.count(); groups > 0; groups--) {
            readGroup();
        }
        return stream;
    }

    private void readNode(StreamId first, Iterator<Slice> items) throws IOException {
        long entries = number(items);
        long expectedLength = stream.length() + entries;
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
                require(stream.length() < expectedLength, "a node has more entries than it counts");
                stream.append(id, fields.toArray(Slice[]::new));
            }
        }
        require(stream.length() == expectedLength, "a node does not have the entries that it counts");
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
        ConsumerGroup group = stream.addGroup(
                name, lastDelivered, code == RdbCodes.STREAM_1 ? stream.entriesUpTo(lastDelivered) : decoder.length());
        Map<StreamId, Handout> unowned = new TreeMap<>();
        for (long pending = decoder.count(); pending > 0; pending--) {
            require(
                    unowned.put(rawId(decoder.in), new Handout(decoder.millis(), decoder.length())) == null,
                    "an entry is pending twice");
        }
        for (long members = decoder.count(); members > 0; members--) {
            Slice memberName = decoder.lastingString();
            require(group.member(memberName) == null, "two consumers have one name");
            ConsumerGroup.Member member = group.see(memberName, decoder.millis());
            if (code == RdbCodes.STREAM_3) {
                decoder.millis(); // When it last got an entry, which Redis 7.0 has no place for either.
            }
            for (long pending = decoder.count(); pending > 0; pending--) {
                StreamId id = rawId(decoder.in);
                Handout handout = unowned.remove(id);
                if (handout == null) {
                    throw damaged("a consumer has an entry that its group does not");
                }
                group.put(new ConsumerGroup.Delivery(id, member, handout.millis, handout.count));
            }
        }
        require(unowned.isEmpty(), "a pending entry has no consumer");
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
