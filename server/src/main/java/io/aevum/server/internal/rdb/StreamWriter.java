package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes a stream. Its entries go in listpacks, each under the id of its first:
 *
 * <pre>
 * count, deleted count, number of shared names, those names, 0
 * then for each: flags, id less the first (2), [number of fields], [names and] values, the number of those items
 * </pre>
 *
 * We share no names, so every entry has its own.
 */
final class StreamWriter {
    private static final int ENTRIES_PER_NODE = 100;
    private static final int BYTES_PER_NODE = 4096;
    private static final int ITEMS_BEFORE_FIELDS = 4;

    private final RdbEncoder encoder;
    private final RdbOutput nodes = new RdbOutput();
    private final RdbEncoder nodeEncoder;
    private final List<Item> gathered = new ArrayList<>();
    private long gatheredBytes;
    private long nodeCount;

    StreamWriter(RdbEncoder encoder) {
        this.encoder = encoder;
        this.nodeEncoder = encoder.to(nodes);
    }

    void write(StreamValue stream) {
        stream.walk(StreamId.MIN, StreamId.MAX, false, this::gather);
        writeNode();
        encoder.length(nodeCount);
        nodes.moveTo(encoder.out);
        encoder.length(stream.length());
        id(stream.lastId());
        id(stream.firstId());
        id(stream.maxDeletedId());
        encoder.length(stream.entriesAdded());
        encoder.length(stream.groups().size());
        stream.groups().forEach(this::write);
    }

    private boolean gather(Item item) {
        gathered.add(item);
        item.fields().forEach(field -> gatheredBytes += field.length());
        if (gathered.size() == ENTRIES_PER_NODE || gatheredBytes >= BYTES_PER_NODE) {
            writeNode();
        }
        return true;
    }

    private void writeNode() {
        if (gathered.isEmpty()) {
            return;
        }
        StreamId first = gathered.get(0).id();
        Listpack pack = new Listpack();
        for (long number : new long[] {gathered.size(), 0, 0, 0}) {
            pack.add(number);
        }
        for (Item item : gathered) {
            pack.add(0);
            pack.add(item.id().millis() - first.millis());
            pack.add(item.id().sequence() - first.sequence());
            pack.add(item.fields().size() / 2);
            for (Slice field : item.fields()) {
                pack.add(field);
            }
            pack.add((long) ITEMS_BEFORE_FIELDS + item.fields().size());
        }
        nodeEncoder.length(2 * Long.BYTES);
        rawId(nodes, first);
        nodeEncoder.string(pack.finish());
        nodeCount++;
        gathered.clear();
        gatheredBytes = 0;
    }

    private void write(ConsumerGroup group) {
        encoder.string(group.name());
        id(group.lastDelivered());
        encoder.length(group.entriesRead());
        encoder.length(group.pending().size());
        group.pending().from(StreamId.MIN).forEach(delivery -> {
            rawId(encoder.out, delivery.id());
            encoder.millis(delivery.millis());
            encoder.length(delivery.count());
        });
        encoder.length(group.members().size());
        for (ConsumerGroup.Member member : group.members()) {
            encoder.string(member.name());
            encoder.millis(member.seenMillis());
            encoder.length(member.pending().size());
            member.pending().from(StreamId.MIN).forEach(delivery -> rawId(encoder.out, delivery.id()));
        }
    }

    private void id(StreamId id) {
        encoder.length(id.millis());
        encoder.length(id.sequence());
    }

    private static void rawId(RdbOutput out, StreamId id) {
        out.writeBigEndian(id.millis(), Long.BYTES);
        out.writeBigEndian(id.sequence(), Long.BYTES);
    }
}
