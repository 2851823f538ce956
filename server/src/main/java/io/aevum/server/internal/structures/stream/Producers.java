package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.structures.NodeList;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What idempotent XADD remembers of a stream: which entry each producer added under each idempotent id. A receipt lasts
 * for a duration from the time in its entry's id, and each producer keeps only its latest receipts.
 *
 * <p>Each receipt gets a ticket, the next of a sequence. The receipts lie in a log under their tickets, and three
 * indexes find them there, each by a number and then the ticket. The hashes among those numbers are keyed, so no client
 * can make them collide.
 *
 * <p>Nothing depends on when an expired receipt is removed, so that is not propagated.
 */
public final class Producers {
    /** About what the objects take on the heap. */
    static final long HEAD_BYTES = 600;

    /** An entry that a producer has added. The slices are good until the next change. */
    public record Receipt(Slice producer, Slice idempotentId, StreamId entryId) {}

    /** How long, and how many for each producer, receipts are kept. */
    public record Limits(int seconds, int perProducer) {
        public static final int MAX_SECONDS = 86_400;
        public static final int MAX_PER_PRODUCER = 10_000;

        static Limits defaultsOf(Config config) {
            return new Limits(config.get(Settings.STREAM_IDMP_DURATION), config.get(Settings.STREAM_IDMP_MAXSIZE));
        }
    }

    private static final long NO_TICKET = -1;

    private final StreamEntries log;
    private final IdIndex byName;
    private final IdIndex byProducer;
    private final IdIndex byTime;
    /** The number of each producer's receipts, under the hash of its name. */
    private final IdIndex counts;

    private Limits limits;
    private long nextTicket;
    private long added;
    private long duplicates;

    Producers(Config config, Account account, Limits limits) {
        this.log = new StreamEntries(config, account);
        this.byName = new IdIndex(account, 0);
        this.byProducer = new IdIndex(account, 0);
        this.byTime = new IdIndex(account, 0);
        this.counts = new IdIndex(account, Integer.BYTES);
        this.limits = limits;
    }

    public Limits limits() {
        return limits;
    }

    /** New limits make it forget every receipt. */
    public void setLimits(Limits newLimits) {
        while (!newLimits.equals(limits) && byTime.size() > 0) {
            forget(byTime.idAt(byTime.last()).sequence());
        }
        limits = newLimits;
    }

    public int producerCount() {
        return counts.size();
    }

    public long receiptCount() {
        return log.length();
    }

    /** How many receipts it has ever had. */
    public long added() {
        return added;
    }

    /** How many repeated entries it has ever kept out. */
    public long duplicates() {
        return duplicates;
    }

    public void setTotals(long newAdded, long newDuplicates) {
        added = newAdded;
        duplicates = newDuplicates;
    }

    public void countDuplicate() {
        duplicates++;
    }

    /** The entry that was added under these names, unless its receipt has expired. */
    public @Nullable StreamId find(Slice producer, Slice idempotentId, long nowMillis) {
        long ticket = ticketOf(producer, idempotentId);
        StreamId entryId = ticket == NO_TICKET ? null : receipt(ticket).entryId;
        return entryId == null || hasExpired(entryId.millis(), nowMillis) ? null : entryId;
    }

    /**
     * Stores a receipt in place of any with the same names, together with another change. If either fails for want of
     * memory, neither is made.
     */
    public void add(Receipt receipt, Runnable otherChange) {
        long replaced = ticketOf(receipt.producer, receipt.idempotentId);
        long ticket = nextTicket++;
        StreamId producerKey = new StreamId(receipt.producer.keyedHash(), 0);
        byte[] entryId = new byte[StreamId.BYTES];
        receipt.entryId.write(entryId, 0);
        // A node holds pairs of a name and a value, and stores names that repeat only once.
        Slice[] pairs = {receipt.producer, receipt.idempotentId, new Slice(), Slice.of(entryId)};
        try {
            log.append(new StreamId(ticket, 0), pairs);
            byName.insert(new StreamId(hashOf(receipt.producer, receipt.idempotentId), ticket));
            byProducer.insert(new StreamId(producerKey.millis(), ticket));
            byTime.insert(new StreamId(receipt.entryId.millis(), ticket));
            if (counts.find(producerKey) == IdIndex.NOT_FOUND) {
                long position = counts.insert(producerKey);
                Binary.setInt(counts.array(position), counts.payloadOffset(position), 0);
            }
            otherChange.run();
        } catch (OutOfMemoryError e) {
            remove(receipt, ticket, 0);
            throw e;
        }
        added++;
        int count = changeCount(producerKey, 1);
        if (replaced != NO_TICKET) {
            forget(replaced);
        } else if (count > limits.perProducer) {
            forget(byProducer.idAt(byProducer.ceiling(producerKey)).sequence());
        }
    }

    /** Removes up to a number of the receipts that have expired. */
    public void removeExpired(long nowMillis, long most) {
        for (long left = most; left > 0 && hasExpiredReceipts(nowMillis); left--) {
            forget(byTime.idAt(byTime.ceiling(StreamId.MIN)).sequence());
        }
    }

    public boolean hasExpiredReceipts(long nowMillis) {
        return byTime.size() > 0
                && hasExpired(byTime.idAt(byTime.ceiling(StreamId.MIN)).millis(), nowMillis);
    }

    /** Visits each producer's receipts, the oldest first. */
    public void forEachProducer(Consumer<List<Receipt>> visitor) {
        List<Receipt> receipts = new ArrayList<>();
        for (long position = byProducer.ceiling(StreamId.MIN); position != IdIndex.NOT_FOUND; ) {
            StreamId key = byProducer.idAt(position);
            receipts.add(receipt(key.sequence()));
            position = byProducer.next(position);
            if (position == IdIndex.NOT_FOUND || byProducer.idAt(position).millis() != key.millis()) {
                visitor.accept(receipts);
                receipts.clear();
            }
        }
    }

    void copyFrom(Producers source) {
        log.copyFrom(source.log);
        byName.copyFrom(source.byName);
        byProducer.copyFrom(source.byProducer);
        byTime.copyFrom(source.byTime);
        counts.copyFrom(source.counts);
        nextTicket = source.nextTicket;
        setTotals(source.added, source.duplicates);
    }

    /** The lists of all its blocks. */
    List<NodeList> nodeLists() {
        return List.of(log.nodes(), byName.nodes(), byProducer.nodes(), byTime.nodes(), counts.nodes());
    }

    private boolean hasExpired(long entryMillis, long nowMillis) {
        return entryMillis >= 0 && entryMillis <= nowMillis - limits.seconds * 1000L;
    }

    private long ticketOf(Slice producer, Slice idempotentId) {
        long hash = hashOf(producer, idempotentId);
        for (long position = byName.ceiling(new StreamId(hash, 0));
                position != IdIndex.NOT_FOUND && byName.idAt(position).millis() == hash;
                position = byName.next(position)) {
            long ticket = byName.idAt(position).sequence();
            Receipt receipt = receipt(ticket);
            if (receipt.producer.equals(producer) && receipt.idempotentId.equals(idempotentId)) {
                return ticket;
            }
        }
        return NO_TICKET;
    }

    private Receipt receipt(long ticket) {
        Item item = Objects.requireNonNull(log.get(new StreamId(ticket, 0)));
        Slice entryId = item.fields().get(3);
        return new Receipt(
                item.fields().get(0), item.fields().get(1), StreamId.read(entryId.array(), entryId.offset()));
    }

    private void forget(long ticket) {
        remove(receipt(ticket), ticket, -1);
    }

    /** Removes whatever has been stored of a receipt. */
    private void remove(Receipt receipt, long ticket, int countChange) {
        StreamId producerKey = new StreamId(receipt.producer.keyedHash(), 0);
        byName.remove(new StreamId(hashOf(receipt.producer, receipt.idempotentId), ticket));
        byProducer.remove(new StreamId(producerKey.millis(), ticket));
        byTime.remove(new StreamId(receipt.entryId.millis(), ticket));
        log.delete(new StreamId(ticket, 0));
        if (counts.find(producerKey) != IdIndex.NOT_FOUND && changeCount(producerKey, countChange) == 0) {
            counts.remove(producerKey);
        }
    }

    private int changeCount(StreamId producerKey, int change) {
        long position = counts.find(producerKey);
        int count = Binary.getInt(counts.array(position), counts.payloadOffset(position)) + change;
        counts.beforeChange(position);
        Binary.setInt(counts.array(position), counts.payloadOffset(position), count);
        return count;
    }

    private static long hashOf(Slice producer, Slice idempotentId) {
        return 31 * producer.keyedHash() + idempotentId.keyedHash();
    }
}
