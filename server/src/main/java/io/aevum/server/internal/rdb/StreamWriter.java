package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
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
    private static final int ITEMS_BEFORE_FIELDS = 4;

    private StreamWriter() {}

    static void describe(ValueOutput out, StreamValue stream) {
        out.fixed(encoder -> encoder.length(stream.nodeCount()));
        out.runs(stream.runs(), StreamWriter::writeNode);
        out.fixed(encoder -> {
            encoder.length(stream.length());
            id(encoder, stream.lastId());
            id(encoder, stream.firstId());
            id(encoder, stream.maxDeletedId());
            encoder.length(stream.entriesAdded());
            encoder.length(stream.groups().size());
        });
        stream.groups().forEach(group -> describe(out, group));
    }

    private static void describe(ValueOutput out, ConsumerGroup group) {
        out.fixed(encoder -> {
            encoder.string(group.name());
            id(encoder, group.lastDelivered());
            encoder.length(group.entriesRead());
            encoder.length(group.pending().size());
        });
        out.runs(group.pendingRuns(), StreamWriter::writeHandouts);
        out.fixed(encoder -> encoder.length(group.members().size()));
        for (ConsumerGroup.Member member : group.members()) {
            out.fixed(encoder -> {
                encoder.string(member.name());
                encoder.millis(member.seenMillis());
                encoder.length(member.pending().size());
            });
            out.runs(member.pendingRuns(), (encoder, ids) -> ids.forEach(id -> rawId(encoder, id)));
        }
    }

    private static void writeNode(RdbEncoder encoder, List<Item> items) {
        StreamId first = items.get(0).id();
        Listpack pack = new Listpack();
        for (long number : new long[] {items.size(), 0, 0, 0}) {
            pack.add(number);
        }
        for (Item item : items) {
            pack.add(0);
            pack.add(item.id().millis() - first.millis());
            pack.add(item.id().sequence() - first.sequence());
            pack.add(item.fields().size() / 2);
            for (Slice field : item.fields()) {
                pack.add(field);
            }
            pack.add((long) ITEMS_BEFORE_FIELDS + item.fields().size());
        }
        encoder.length(2 * Long.BYTES);
        rawId(encoder, first);
        encoder.string(pack.finish());
    }

    private static void writeHandouts(RdbEncoder encoder, List<ConsumerGroup.Handout> handouts) {
        for (ConsumerGroup.Handout handout : handouts) {
            rawId(encoder, handout.id());
            encoder.millis(handout.millis());
            encoder.length(handout.count());
        }
    }

    private static void id(RdbEncoder encoder, StreamId id) {
        encoder.length(id.millis());
        encoder.length(id.sequence());
    }

    private static void rawId(RdbEncoder encoder, StreamId id) {
        encoder.out.writeBigEndian(id.millis(), Long.BYTES);
        encoder.out.writeBigEndian(id.sequence(), Long.BYTES);
    }
}
