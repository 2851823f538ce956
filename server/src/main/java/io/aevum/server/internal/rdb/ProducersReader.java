package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.structures.stream.Producers;
import io.aevum.server.internal.structures.stream.Producers.Limits;
import io.aevum.server.internal.structures.stream.Producers.Receipt;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads, one step at a time, what a stream remembers for idempotent XADD.
 *
 * <pre>
 * seconds, receipts per producer, number of producers
 * then for each: its name, number of receipts, and for each of those the idempotent id and the entry's id
 * entries ever added, duplicates ever kept out
 * </pre>
 */
final class ProducersReader {
    private final RdbDecoder decoder;
    private @Nullable Limits limits;
    private Slice producer = new Slice();
    private long producersLeft;
    private long receiptsLeft;
    private boolean isComplete;

    ProducersReader(RdbDecoder decoder) {
        this.decoder = decoder;
    }

    boolean isComplete() {
        return isComplete;
    }

    void readNext(StreamValue stream) throws IOException {
        if (limits == null) {
            limits = new Limits(limit(Limits.MAX_SECONDS), limit(Limits.MAX_PER_PRODUCER));
            producersLeft = decoder.count();
        } else if (receiptsLeft > 0) {
            Slice idempotentId = decoder.lastingString();
            StreamId entryId = new StreamId(decoder.length(), decoder.length());
            open(stream, limits).add(new Receipt(producer, idempotentId, entryId), () -> {});
            receiptsLeft--;
        } else if (producersLeft > 0) {
            producer = decoder.lastingString();
            receiptsLeft = decoder.count();
            producersLeft--;
        } else {
            readTotals(stream, limits);
        }
    }

    /** Redis writes all this for every stream. One that never used it still fits the oldest format. */
    private void readTotals(StreamValue stream, Limits read) throws IOException {
        long added = decoder.length();
        long duplicates = decoder.length();
        if (stream.producers() != null || added != 0 || duplicates != 0 || !read.equals(stream.producerLimits())) {
            open(stream, read).setTotals(added, duplicates);
        }
        isComplete = true;
    }

    private static Producers open(StreamValue stream, Limits read) {
        Producers producers = stream.openProducers();
        producers.setLimits(read);
        return producers;
    }

    private int limit(int max) throws IOException {
        long limit = decoder.length();
        if (limit < 1 || limit > max) {
            throw CorruptDataException.damaged("in a stream, a limit on idempotent ids is out of range");
        }
        return (int) limit;
    }
}
