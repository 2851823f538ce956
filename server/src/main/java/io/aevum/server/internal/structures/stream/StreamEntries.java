package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.structures.NodeList;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Runs;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A stream's entries: {@link StreamNode}s in the order of their ids, each with at least one live entry. */
final class StreamEntries {
    /** A new node starts with as much room as the last one needed, up to this, since entries tend to be alike. */
    private static final int MAX_INHERITED_BYTES = 8192;

    private static final int INITIAL_POSITIONS = 128;

    private final Config config;
    private final Account account;
    private final Allocator allocator;
    private final NodeList nodes;
    private long length;

    StreamEntries(Config config, Account account) {
        this.config = config;
        this.account = account;
        this.allocator = account.allocator();
        this.nodes = new NodeList(account);
    }

    long length() {
        return length;
    }

    NodeList nodes() {
        return nodes;
    }

    Runs<Item> runs() {
        return new Runs<>(nodes, (node, count) -> {
            List<Item> items = new ArrayList<>();
            walkForwards(new StreamNode(allocator, node), StreamId.MIN, StreamId.MAX, items::add);
            return items;
        });
    }

    void copyFrom(StreamEntries source) {
        nodes.copyFrom(source.nodes);
        length = source.length;
    }

    /** The id of the first entry, or the least id if there is none. */
    StreamId firstId() {
        return length == 0 ? StreamId.MIN : open(0).idAt(open(0).firstLive());
    }

    @Nullable
    Item get(StreamId id) {
        List<Item> found = new ArrayList<>(1);
        walk(id, id, false, item -> !found.add(item));
        return found.isEmpty() ? null : found.get(0);
    }

    /** As {@link StreamValue#walk}. */
    void walk(StreamId from, StreamId to, boolean descending, Predicate<Item> visitor) {
        if (from.isAfter(to) || length == 0) {
            return;
        }
        boolean goesOn = true;
        for (int index = nodeFor(descending ? to : from);
                goesOn && index >= 0 && index < nodes.size();
                index += descending ? -1 : 1) {
            StreamNode node = open(index);
            goesOn = descending
                    ? walkBackwards(node, from, to, visitor) && node.firstId().isAfter(from)
                    : walkForwards(node, from, to, visitor) && to.isAfter(node.lastId());
        }
    }

    /** Adds an entry with an id after those of all live entries. */
    void append(StreamId id, Slice[] fields) {
        int last = nodes.size() - 1;
        // XSETID can wind the last id back behind deleted entries, which must not stay in front of the new one.
        if (last >= 0 && !id.isAfter(open(last).lastId())) {
            edit(last).cutDeletedTail();
        }
        if (last >= 0 && mayTake(open(last), fields)) {
            long needed = open(last).lengthWith(fields);
            if (needed > allocator.sizeOf(nodes.node(last))) {
                move(last, needed + needed / 2);
            }
            edit(last).append(id, fields);
        } else {
            long inherited = last < 0 ? 0 : Math.min(open(last).lengthWith(new Slice[0]), MAX_INHERITED_BYTES);
            nodes.makeRoom(1);
            long block = account.allocate(Math.max(StreamNode.lengthFor(fields), inherited));
            new StreamNode(allocator, block).start(id).append(id, fields);
            nodes.insert(last + 1, block, 0);
            if (last >= 0) {
                fitTightly(last);
            }
        }
        length++;
    }

    /** Returns whether the entry was there. */
    boolean delete(StreamId id) {
        if (length == 0) {
            return false;
        }
        int index = nodeFor(id);
        StreamNode node = open(index);
        int position = node.seek(id);
        if (position == node.end()
                || !node.isLive(position)
                || !node.idAt(position).equals(id)) {
            return false;
        }
        deleteAt(index, position);
        return true;
    }

    /** As {@link StreamValue#trim}. */
    long trim(long maxLength, @Nullable StreamId minId, boolean wholeNodesOnly, long limit) {
        long before = length;
        while (length > 0) {
            StreamNode node = open(0);
            if (limit != StreamValue.NO_LIMIT && before - length + node.live() > limit) {
                break;
            }
            if ((minId != null && !minId.isAfter(node.lastId())) || length - node.live() < maxLength) {
                while (!wholeNodesOnly && length > maxLength && (minId == null || minId.isAfter(firstId()))) {
                    deleteAt(0, open(0).firstLive());
                }
                break;
            }
            length -= node.live();
            nodes.remove(0);
        }
        return before - length;
    }

    /** As {@link StreamValue#trimEach}. */
    long trimEach(long maxLength, StreamId last, long limit, Predicate<StreamId> mayGo) {
        long before = length;
        int index = 0;
        while (index < nodes.size()
                && length > maxLength
                && !open(index).firstId().isAfter(last)) {
            if (limit != StreamValue.NO_LIMIT && before - length + open(index).live() > limit) {
                break;
            }
            boolean wouldReachLength = length - open(index).live() < maxLength;
            index += trimNode(index, maxLength, last, mayGo) ? 1 : 0;
            if (wouldReachLength) {
                break;
            }
        }
        return before - length;
    }

    /** Returns whether anything is left of the node. */
    private boolean trimNode(int index, long maxLength, StreamId last, Predicate<StreamId> mayGo) {
        StreamNode node = open(index);
        for (int position = node.firstLive();
                position < node.end()
                        && length > maxLength
                        && !node.idAt(position).isAfter(last);
                position = node.next(position)) {
            if (node.isLive(position) && mayGo.test(node.idAt(position))) {
                boolean isLastLive = node.live() == 1;
                deleteAt(index, position);
                if (isLastLive) {
                    return false;
                }
            }
        }
        return true;
    }

    private static boolean walkForwards(StreamNode node, StreamId from, StreamId to, Predicate<Item> visitor) {
        for (int position = node.seek(from); position < node.end(); position = node.next(position)) {
            if (node.idAt(position).isAfter(to) || (node.isLive(position) && !visitor.test(node.itemAt(position)))) {
                return false;
            }
        }
        return true;
    }

    private static boolean walkBackwards(StreamNode node, StreamId from, StreamId to, Predicate<Item> visitor) {
        int[] positions = new int[Math.min(node.live(), INITIAL_POSITIONS)];
        int count = 0;
        for (int position = node.seek(from);
                position < node.end() && !node.idAt(position).isAfter(to);
                position = node.next(position)) {
            if (node.isLive(position)) {
                positions = count == positions.length ? Arrays.copyOf(positions, 2 * count) : positions;
                positions[count++] = position;
            }
        }
        while (count > 0) {
            if (!visitor.test(node.itemAt(positions[--count]))) {
                return false;
            }
        }
        return true;
    }

    /** The last node that starts at or before an id, or else the first. Most readers want the last of all. */
    private int nodeFor(StreamId id) {
        int low = 0;
        int high = nodes.size() - 1;
        for (int middle = high; low < high; middle = (low + high + 1) >>> 1) {
            if (open(middle).firstId().isAfter(id)) {
                high = middle - 1;
            } else {
                low = middle;
            }
        }
        return low;
    }

    private boolean mayTake(StreamNode node, Slice[] fields) {
        long size = node.plainSize();
        for (Slice field : fields) {
            size += field.length();
        }
        long maxBytes = config.get(Settings.STREAM_NODE_MAX_BYTES);
        long maxEntries = config.get(Settings.STREAM_NODE_MAX_ENTRIES);
        return Math.max(size, node.end()) < PackedList.MAX_BYTES
                && (maxBytes == 0 || size < maxBytes)
                && (maxEntries == 0 || node.slots() < maxEntries);
    }

    private void deleteAt(int index, int position) {
        if (open(index).live() == 1) {
            nodes.remove(index);
        } else {
            edit(index).delete(position);
        }
        length--;
    }

    private void fitTightly(int index) {
        int end = open(index).end();
        try {
            if (end < allocator.sizeOf(nodes.node(index)) / 8 * 7) {
                move(index, end);
            }
        } catch (OutOfMemoryError noRoom) {
            // The larger block goes on serving.
        }
    }

    private void move(int index, long newLength) {
        long block = account.allocate(newLength);
        open(index).copyTo(new StreamNode(allocator, block));
        nodes.replace(index, block, 0);
    }

    /** Opens a node to be written to. */
    private StreamNode edit(int index) {
        nodes.beforeChange(index);
        return open(index);
    }

    private StreamNode open(int index) {
        return new StreamNode(allocator, nodes.node(index));
    }
}
