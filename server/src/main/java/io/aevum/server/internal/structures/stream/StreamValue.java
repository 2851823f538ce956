package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.NodeList;
import io.aevum.server.internal.structures.Runs;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A stream: its {@link StreamEntries}, its consumer groups, and what it remembers of the past. */
public final class StreamValue extends Value {
    public static final ValueCodec<StreamValue> CODEC =
            new ValueCodec<>(Type.STREAM, StreamValue.class, StreamValue::new, (store, bytes) -> {
                throw new IllegalStateException("a stream is never packed");
            });

    /** A count of entries that deletions have made unknowable. */
    public static final long UNKNOWN = -1;

    public static final long NO_LIMIT = 0;

    /** What a stream's head takes on the heap beyond what any value's does. */
    private static final long EXTRA_HEAD_BYTES = 120;

    /** An entry, with names and values by turns. They are good until the stream next changes. */
    public record Item(StreamId id, List<Slice> fields) {}

    private final StreamEntries entries;
    private final NavigableMap<Slice, ConsumerGroup> groups = new TreeMap<>();
    private StreamId lastId = StreamId.MIN;
    private StreamId maxDeletedId = StreamId.MIN;
    private long entriesAdded;
    /** Null until idempotent XADD is used or configured. */
    private @Nullable Producers producers;
    /** The number of released entries in all its groups. */
    private long released;

    /** The lists of blocks that a running compaction has yet to go through. */
    private @Nullable Deque<NodeList> uncompacted;

    private StreamValue(ValueStore store) {
        super(store);
        entries = new StreamEntries(config(), account());
        account().charge(EXTRA_HEAD_BYTES);
    }

    public long length() {
        return entries.length();
    }

    public int nodeCount() {
        return entries.nodes().size();
    }

    /** The last id that was given out, whether or not its entry is still there. */
    public StreamId lastId() {
        return lastId;
    }

    public StreamId maxDeletedId() {
        return maxDeletedId;
    }

    public long entriesAdded() {
        return entriesAdded;
    }

    public void setHistory(StreamId newLastId, long newEntriesAdded, StreamId newMaxDeletedId) {
        lastId = newLastId;
        entriesAdded = newEntriesAdded;
        maxDeletedId = newMaxDeletedId;
    }

    /** The id of the first entry, or the least id if there is none. */
    public StreamId firstId() {
        return entries.firstId();
    }

    /** The first or the last entry. */
    public @Nullable Item edge(boolean last) {
        List<Item> found = range(StreamId.MIN, StreamId.MAX, 1, last);
        return found.isEmpty() ? null : found.get(0);
    }

    public @Nullable Item get(StreamId id) {
        return entries.get(id);
    }

    /** Up to {@code count} entries after an id. */
    public List<Item> after(StreamId id, long count) {
        StreamId from = id.next();
        return from == null || count == 0 ? List.of() : range(from, StreamId.MAX, count, false);
    }

    /** Up to {@code count} entries between two ids, both included. */
    public List<Item> range(StreamId from, StreamId to, long count, boolean descending) {
        List<Item> found = new ArrayList<>();
        walk(from, to, descending, item -> found.add(item) && found.size() != count);
        return found;
    }

    /** Visits the entries between two ids, both included, for as long as the visitor says yes. */
    public void walk(StreamId from, StreamId to, boolean descending, Predicate<Item> visitor) {
        entries.walk(from, to, descending, visitor);
    }

    /** Its entries, for a snapshot. No run is empty. */
    public Runs<Item> runs() {
        return entries.runs();
    }

    /** Adds an entry with an id after {@link #lastId}. */
    public void append(StreamId id, Slice[] fields) {
        entries.append(id, fields);
        lastId = id;
        entriesAdded++;
    }

    /** Returns whether the entry was there. */
    public boolean delete(StreamId id) {
        boolean found = entries.delete(id);
        if (found && id.isAfter(maxDeletedId)) {
            maxDeletedId = id;
        }
        return found;
    }

    /**
     * Drops the oldest entries, while there are more than {@code maxLength} and they come before {@code minId}.
     *
     * @param wholeNodesOnly whether to stop at a node that would have to be cut
     * @param limit stop at a node that would take the count past this, or {@link #NO_LIMIT}
     * @return how many went
     */
    public long trim(long maxLength, @Nullable StreamId minId, boolean wholeNodesOnly, long limit) {
        return entries.trim(maxLength, minId, wholeNodesOnly, limit);
    }

    /**
     * Goes through the oldest entries up to an id, while there are more than {@code maxLength}, and drops those that a
     * test lets go. The test may change the groups. Like Redis, it stops after the node in which it would have reached
     * the length, had the test let all go.
     *
     * @param limit as for {@link #trim}
     * @return how many went
     */
    public long trimEach(long maxLength, StreamId last, long limit, Predicate<StreamId> mayGo) {
        return entries.trimEach(maxLength, last, limit, mayGo);
    }

    /** Whether some group has yet to read or to acknowledge an id. */
    public boolean isReferenced(StreamId id) {
        for (ConsumerGroup group : groups.values()) {
            if (id.isAfter(group.lastDelivered()) || group.pending().get(id) != null) {
                return true;
            }
        }
        return false;
    }

    public @Nullable Producers producers() {
        return producers;
    }

    /** Its own limits, or until it has any those of the settings. */
    public Producers.Limits producerLimits() {
        return producers == null ? Producers.Limits.defaultsOf(config()) : producers.limits();
    }

    /** From now on it has {@link #producers}, with limits of its own. */
    public Producers openProducers() {
        if (producers == null) {
            producers = new Producers(config(), account(), producerLimits());
            account().charge(Producers.HEAD_BYTES);
        }
        return producers;
    }

    /** As {@link Producers#add}. A failure leaves a stream that had no producers without them. */
    public Producers addReceipt(Producers.Receipt receipt, Runnable otherChange) {
        boolean isFirst = producers == null;
        Producers opened = openProducers();
        try {
            opened.add(receipt, otherChange);
        } catch (OutOfMemoryError e) {
            if (isFirst) {
                freeProducers(opened);
            }
            throw e;
        }
        return opened;
    }

    /** In the order of their names. */
    public Collection<ConsumerGroup> groups() {
        return Collections.unmodifiableCollection(groups.values());
    }

    public @Nullable ConsumerGroup group(Slice name) {
        return groups.get(name);
    }

    /** Adds a group under a name that is free. */
    public ConsumerGroup addGroup(Slice name, StreamId lastDelivered, long entriesRead) {
        ConsumerGroup group = new ConsumerGroup(this, account(), name.copy(), lastDelivered, entriesRead);
        groups.put(group.name(), group);
        account().charge(group.headBytes());
        return group;
    }

    public boolean removeGroup(Slice name) {
        ConsumerGroup group = groups.remove(name);
        if (group == null) {
            return false;
        }
        released -= group.releasedCount();
        boolean freed = false;
        while (!freed) {
            freed = group.freeSome();
        }
        account().charge(-group.headBytes());
        return true;
    }

    /** How many entries had ever been added up to an id, or {@link #UNKNOWN}. */
    public long entriesUpTo(StreamId id) {
        if (entriesAdded == 0 || (length() == 0 && !id.isAfter(lastId))) {
            return entriesAdded;
        }
        if (!id.equals(StreamId.MIN) && maxDeletedId.isAfter(id)) {
            return UNKNOWN;
        }
        if (id.equals(lastId)) {
            return entriesAdded;
        }
        StreamId first = firstId();
        boolean hasGaps = !maxDeletedId.equals(StreamId.MIN) && !first.isAfter(maxDeletedId);
        if (hasGaps || id.isAfter(first)) {
            return UNKNOWN;
        }
        return entriesAdded - length() + (id.equals(first) ? 1 : 0);
    }

    /** Whether an entry from this id on may have been deleted, other than by trimming. */
    boolean hasGapsFrom(StreamId id) {
        return length() > 0 && !maxDeletedId.equals(StreamId.MIN) && !id.isAfter(maxDeletedId);
    }

    void countReleased(long change) {
        released += change;
    }

    @Override
    public StoredFeature feature() {
        if (released > 0) {
            return StoredFeature.RELEASED_ENTRIES;
        }
        return producers == null ? StoredFeature.NONE : StoredFeature.IDEMPOTENT_PRODUCERS;
    }

    @Override
    public Type type() {
        return Type.STREAM;
    }

    @Override
    public String encoding() {
        return "stream";
    }

    @Override
    public StreamValue duplicate() {
        StreamValue copy = new StreamValue(store());
        copy.entries.copyFrom(entries);
        copy.setHistory(lastId, entriesAdded, maxDeletedId);
        for (ConsumerGroup group : groups.values()) {
            group.copyTo(copy.addGroup(group.name(), group.lastDelivered(), group.entriesRead()));
        }
        if (producers != null) {
            copy.openProducers().setLimits(producers.limits());
            copy.openProducers().copyFrom(producers);
        }
        return copy;
    }

    /** The cursor is one more than that within the first list of blocks that is left. */
    @Override
    public long compact(long cursor) {
        Deque<NodeList> lists = cursor == COMPACTION_START || uncompacted == null ? allNodeLists() : uncompacted;
        long next = lists.getFirst().compact(Math.max(cursor - 1, COMPACTION_START));
        if (next == COMPACTION_START) {
            lists.removeFirst();
        }
        uncompacted = lists.isEmpty() ? null : lists;
        return lists.isEmpty() ? COMPACTION_START : next + 1;
    }

    @Override
    protected boolean freeSomeBlocks() {
        if (producers != null && !producers.nodeLists().stream().allMatch(NodeList::freeSome)) {
            return false;
        }
        if (groups.isEmpty()) {
            return entries.nodes().freeSome();
        }
        Slice first = groups.firstKey();
        if (Objects.requireNonNull(groups.get(first)).freeSome()) {
            groups.remove(first);
        }
        return false;
    }

    private Deque<NodeList> allNodeLists() {
        Deque<NodeList> lists = new ArrayDeque<>();
        lists.add(entries.nodes());
        groups.values().forEach(group -> group.collectNodeLists(lists));
        if (producers != null) {
            lists.addAll(producers.nodeLists());
        }
        return lists;
    }

    /** Lets go of producers that have no receipt, and so at most a few empty blocks. */
    private void freeProducers(Producers unused) {
        unused.nodeLists().forEach(NodeList::freeSome);
        account().charge(-Producers.HEAD_BYTES);
        producers = null;
    }
}
