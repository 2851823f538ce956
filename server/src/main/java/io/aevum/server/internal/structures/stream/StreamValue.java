package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A stream: a tree of {@link StreamNode}s by their first ids, its consumer groups, and what it remembers of the past. */
public final class StreamValue implements Value {
    public static final ValueCodec<StreamValue> CODEC =
            new ValueCodec<>(Type.STREAM, StreamValue.class, StreamValue::new, (config, bytes) -> {
                throw new IllegalStateException("a stream is never packed");
            });

    /** A count of entries that deletions have made unknowable. */
    public static final long UNKNOWN = -1;

    public static final long NO_LIMIT = 0;

    private static final long OVERHEAD =
            Footprint.ofObject(6, 24) + Footprint.ofObject(2, 0) + 2 * Footprint.ofObject(7, 8) + StreamId.FOOTPRINT;

    /** An entry, with names and values by turns. They are good until the stream next changes. */
    public record Item(StreamId id, List<Slice> fields) {}

    private final Config config;
    private final NavigableMap<StreamId, StreamNode> nodes = new TreeMap<>();

    /** The last of the nodes, which spares each new entry the way down the tree. */
    private Map.@Nullable Entry<StreamId, StreamNode> lastNode;

    private final NavigableMap<Slice, ConsumerGroup> groups = new TreeMap<>();
    private StreamId lastId = StreamId.MIN;
    private StreamId maxDeletedId = StreamId.MIN;
    private long length;
    private long entriesAdded;
    private long bytes = OVERHEAD;

    private StreamValue(Config config) {
        this.config = config;
    }

    public long length() {
        return length;
    }

    public int nodeCount() {
        return nodes.size();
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
        Item first = edge(false);
        return first == null ? StreamId.MIN : first.id;
    }

    /** The first or the last entry. */
    public @Nullable Item edge(boolean last) {
        List<Item> found = range(StreamId.MIN, StreamId.MAX, 1, last);
        return found.isEmpty() ? null : found.get(0);
    }

    public @Nullable Item get(StreamId id) {
        List<Item> found = range(id, id, 1, false);
        return found.isEmpty() ? null : found.get(0);
    }

    /** Up to {@code count} entries between two ids, both included. */
    public List<Item> range(StreamId from, StreamId to, long count, boolean descending) {
        List<Item> found = new ArrayList<>();
        walk(from, to, descending, item -> found.add(item) && found.size() != count);
        return found;
    }

    /** Visits the entries between two ids, both included, for as long as the visitor says yes. */
    public void walk(StreamId from, StreamId to, boolean descending, Predicate<Item> visitor) {
        if (from.isAfter(to)) {
            return;
        }
        NavigableMap<StreamId, StreamNode> span =
                nodes.subMap(Objects.requireNonNullElse(nodes.floorKey(from), from), true, to, true);
        for (StreamNode node : (descending ? span.descendingMap() : span).values()) {
            StreamId beyond = to.next();
            int start = node.seek(from);
            int end = beyond == null ? node.slots() : node.seek(beyond);
            for (int i = start; i < end; i++) {
                int slot = descending ? start + end - 1 - i : i;
                if (node.isLive(slot) && !visitor.test(node.itemAt(slot))) {
                    return;
                }
            }
        }
    }

    /** Adds an entry with an id after {@link #lastId}. */
    public void append(StreamId id, Slice[] fields) {
        // XSETID can wind the last id back behind deleted entries, which must not stay in front of the new one.
        while (lastNode != null && !lastNode.getValue().endsBefore(id)) {
            rebuildWithoutDeleted(lastNode.getKey(), lastNode.getValue());
        }
        if (lastNode != null && hasRoom(lastNode.getValue(), fields)) {
            long before = lastNode.getValue().footprint();
            lastNode.getValue().append(id, fields);
            bytes += lastNode.getValue().footprint() - before;
        } else {
            StreamNode fresh =
                    lastNode == null ? new StreamNode() : lastNode.getValue().successor();
            fresh.append(id, fields);
            if (lastNode != null && lastNode.getValue().hasSpareRoom()) {
                putNode(lastNode.getKey(), lastNode.getValue().compacted());
            }
            putNode(id, fresh);
        }
        lastId = id;
        length++;
        entriesAdded++;
    }

    /** Returns whether the entry was there. */
    public boolean delete(StreamId id) {
        Map.Entry<StreamId, StreamNode> holder = nodes.floorEntry(id);
        int slot = holder == null ? 0 : holder.getValue().seek(id);
        if (holder == null
                || slot == holder.getValue().slots()
                || !holder.getValue().idAt(slot).equals(id)
                || !holder.getValue().isLive(slot)) {
            return false;
        }
        deleteAt(holder, slot);
        maxDeletedId = id.isAfter(maxDeletedId) ? id : maxDeletedId;
        return true;
    }

    /**
     * Drops the oldest entries, while there are more than {@code maxLength} and they come before {@code minId}.
     *
     * @param wholeNodesOnly whether to stop at a node that would have to be cut
     * @param limit stop at a node that would take the count past this, or {@link #NO_LIMIT}
     * @return how many went
     */
    public long trim(long maxLength, @Nullable StreamId minId, boolean wholeNodesOnly, long limit) {
        long before = length;
        for (Map.Entry<StreamId, StreamNode> first = nodes.firstEntry(); first != null; first = nodes.firstEntry()) {
            StreamNode node = first.getValue();
            int doomedSlots = minId == null ? node.slots() : node.seek(minId);
            if (limit != NO_LIMIT && before - length + node.live() > limit) {
                break;
            }
            if (doomedSlots < node.slots() || length - node.live() < maxLength) {
                for (int slot = 0; !wholeNodesOnly && slot < doomedSlots && length > maxLength; slot++) {
                    if (node.isLive(slot)) {
                        deleteAt(first, slot);
                    }
                }
                break;
            }
            length -= node.live();
            removeNode(first.getKey());
        }
        return before - length;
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
        ConsumerGroup group = new ConsumerGroup(this, name.copy(), lastDelivered, entriesRead);
        groups.put(group.name(), group);
        return group;
    }

    public boolean removeGroup(Slice name) {
        ConsumerGroup group = groups.remove(name);
        bytes -= group == null ? 0 : group.footprint();
        return group != null;
    }

    /** How many entries had ever been added up to an id, or {@link #UNKNOWN}. */
    public long entriesUpTo(StreamId id) {
        if (entriesAdded == 0 || id.equals(lastId) || (length == 0 && !id.isAfter(lastId))) {
            return entriesAdded;
        }
        StreamId first = firstId();
        boolean hasGaps = !maxDeletedId.equals(StreamId.MIN) && !first.isAfter(maxDeletedId);
        if (hasGaps || id.isAfter(first)) {
            return UNKNOWN;
        }
        return entriesAdded - length + (id.equals(first) ? 1 : 0);
    }

    /** Whether an entry from this id on has been deleted from among those that remain. */
    boolean hasGapsFrom(StreamId id) {
        return length > 0
                && !maxDeletedId.equals(StreamId.MIN)
                && !id.isAfter(maxDeletedId)
                && !firstId().isAfter(maxDeletedId);
    }

    void account(long growth) {
        bytes += growth;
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
    public long footprint() {
        return bytes;
    }

    @Override
    public StreamValue duplicate() {
        StreamValue copy = new StreamValue(config);
        nodes.forEach((id, node) -> copy.putNode(id, node.compacted()));
        copy.length = length;
        copy.setHistory(lastId, entriesAdded, maxDeletedId);
        groups.values()
                .forEach(
                        group -> group.copyTo(copy.addGroup(group.name(), group.lastDelivered(), group.entriesRead())));
        return copy;
    }

    private boolean hasRoom(StreamNode node, Slice[] fields) {
        long size = node.byteSize();
        for (Slice field : fields) {
            size += field.length();
        }
        long maxBytes = config.get(Settings.STREAM_NODE_MAX_BYTES);
        long maxEntries = config.get(Settings.STREAM_NODE_MAX_ENTRIES);
        return size < PackedList.MAX_BYTES
                && (maxBytes == 0 || size < maxBytes)
                && (maxEntries == 0 || node.slots() < maxEntries);
    }

    private void rebuildWithoutDeleted(StreamId key, StreamNode node) {
        StreamNode rebuilt = new StreamNode();
        for (int slot = 0; slot < node.slots(); slot++) {
            if (node.isLive(slot)) {
                rebuilt.append(node.idAt(slot), node.itemAt(slot).fields.toArray(Slice[]::new));
            }
        }
        putNode(key, rebuilt);
    }

    private void deleteAt(Map.Entry<StreamId, StreamNode> holder, int slot) {
        holder.getValue().delete(slot);
        length--;
        if (holder.getValue().live() == 0) {
            removeNode(holder.getKey());
        }
    }

    private void putNode(StreamId id, StreamNode node) {
        StreamNode replaced = nodes.put(id, node);
        bytes += node.footprint() - (replaced == null ? 0 : replaced.footprint());
        lastNode = nodes.lastEntry();
    }

    private void removeNode(StreamId id) {
        bytes -= Objects.requireNonNull(nodes.remove(id)).footprint();
        lastNode = nodes.lastEntry();
    }
}
