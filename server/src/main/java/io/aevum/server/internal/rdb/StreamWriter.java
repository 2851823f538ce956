package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.Producers;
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
 * We share no names, so every entry has its own. Each later layout adds one thing: {@link RdbCodes#STREAM_3} a
 * consumer's active time, {@link RdbCodes#STREAM_4} the producers at the very end, and {@link RdbCodes#STREAM_5} a
 * group's released entries after its consumers.
 */
final class StreamWriter {
    private static final int ITEMS_BEFORE_FIELDS = 4;

    private StreamWriter() {}

    /** Active times alone do not call for a newer format, but they are kept wherever the format has a place for them. */
    static int codeOf(StoredFeature feature, RdbFormat format) {
        return switch (feature) {
            case RELEASED_ENTRIES -> RdbCodes.STREAM_5;
            case IDEMPOTENT_PRODUCERS -> RdbCodes.STREAM_4;
            case NONE, FIELD_EXPIRY -> format == RdbFormat.RDB_10 ? RdbCodes.STREAM_2 : RdbCodes.STREAM_3;
        };
    }

    static void describe(ValueOutput out, StreamValue stream) {
        StoredFeature feature = stream.feature();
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
        stream.groups().forEach(group -> describe(out, group, feature));
        if (feature != StoredFeature.NONE) {
            out.fixed(encoder -> writeProducers(encoder, stream));
        }
    }

    private static void describe(ValueOutput out, ConsumerGroup group, StoredFeature feature) {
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
                if (codeOf(feature, encoder.format()) != RdbCodes.STREAM_2) {
                    encoder.millis(member.activeMillis());
                }
                encoder.length(member.pending().size());
            });
            out.runs(member.pendingRuns(), (encoder, ids) -> ids.forEach(id -> rawId(encoder, id)));
        }
        if (feature == StoredFeature.RELEASED_ENTRIES) {
            out.fixed(encoder -> encoder.length(group.releasedCount()));
        }
        if (group.releasedCount() > 0) {
            out.runs(group.releasedRuns(), (encoder, ids) -> ids.forEach(id -> id.ifPresent(it -> rawId(encoder, it))));
        }
    }

    private static void writeProducers(RdbEncoder encoder, StreamValue stream) {
        Producers producers = stream.producers();
        encoder.length(stream.producerLimits().seconds());
        encoder.length(stream.producerLimits().perProducer());
        encoder.length(producers == null ? 0 : producers.producerCount());
        if (producers != null) {
            producers.forEachProducer(receipts -> {
                encoder.string(receipts.get(0).producer());
                encoder.length(receipts.size());
                for (Producers.Receipt receipt : receipts) {
                    encoder.string(receipt.idempotentId());
                    id(encoder, receipt.entryId());
                }
            });
        }
        encoder.length(producers == null ? 0 : producers.added());
        encoder.length(producers == null ? 0 : producers.duplicates());
    }

    private static void writeNode(RdbEncoder encoder, List<Item> items) {
        StreamId first = items.get(0).id();
        Listpack pack = new Listpack(encoder.format());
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
        pack.writeTo(encoder);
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
