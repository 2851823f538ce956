package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.structures.NodeList;
import io.aevum.server.internal.structures.Runs;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far a group has read a stream, and which of its consumers has yet to acknowledge which entry. The group has one
 * {@link IdIndex} of all deliveries, and each consumer one of just its own ids. A group gets a {@link
 * DeliveryOrder} only when it first needs one, so that one which never uses CLAIM or XNACK does not pay for it.
 *
 * <pre>
 * a delivery:  | id (16) | consumer's number (4) | time (8) | count (8) | ticket (8) |
 * </pre>
 */
public final class ConsumerGroup {
    /** The active time of a consumer that has never been given an entry. */
    public static final long NEVER_ACTIVE = -1;

    private static final int OWNER = 0;
    private static final int MILLIS = OWNER + Integer.BYTES;
    private static final int COUNT = MILLIS + Long.BYTES;
    private static final int TICKET = COUNT + Long.BYTES;
    private static final int DELIVERY_BYTES = TICKET + Long.BYTES;
    /** In place of a consumer's number, while the group is being loaded. */
    private static final int NO_OWNER = -1;
    /** In place of a consumer's number, for an entry that has been released. */
    private static final int RELEASED = -2;

    // About what the objects of a group and of a consumer take on the heap, beside their names' bytes.
    private static final long GROUP_BYTES = 400;
    private static final long MEMBER_BYTES = 260;

    /** A consumer. */
    public final class Member {
        private final Slice name;
        private final int number;
        private final IdIndex ids = new IdIndex(account, 0);
        private long seenMillis;
        private long activeMillis = NEVER_ACTIVE;

        private Member(Slice name, int number) {
            this.name = name;
            this.number = number;
        }

        public Slice name() {
            return name;
        }

        public long seenMillis() {
            return seenMillis;
        }

        /** When an entry last became pending for it, or {@link #NEVER_ACTIVE}. */
        public long activeMillis() {
            return activeMillis;
        }

        public void setActiveMillis(long millis) {
            activeMillis = millis;
        }

        public Pending pending() {
            return new Pending(ids);
        }

        /** The ids of its pending entries, for a snapshot. */
        public Runs<StreamId> pendingRuns() {
            return ids.runs(StreamId::read);
        }
    }

    /**
     * An entry that has not been acknowledged: who has it, since when, and how often it has been handed out.
     *
     * @param owner null if the entry has been released, and may be claimed at once
     */
    public record Delivery(StreamId id, @Nullable Member owner, long millis, long count) {
        public static Delivery released(StreamId id, long count) {
            return new Delivery(id, null, 0, count);
        }

        /** The count after one more delivery. It stays at the largest, which marks an entry as hopeless. */
        public long nextCount() {
            return count == Long.MAX_VALUE ? count : count + 1;
        }

        public Delivery again(Member newOwner, long nowMillis) {
            return new Delivery(id, newOwner, nowMillis, nextCount());
        }

        /** Empty if it has no owner. */
        public Slice ownerName() {
            return owner == null ? new Slice() : owner.name;
        }

        public long idleMillis(long nowMillis) {
            return Math.max(nowMillis - millis, 0);
        }

        public boolean hasBeenIdleFor(long minMillis, long nowMillis) {
            return owner == null || idleMillis(nowMillis) >= minMillis;
        }
    }

    /** A {@link Delivery} without its consumer, which is how a file lists them. */
    public record Handout(StreamId id, long millis, long count) {}

    /** A view of the deliveries of a group or of one consumer, in the order of their ids. */
    public final class Pending {
        private final IdIndex ids;

        private Pending(IdIndex ids) {
            this.ids = ids;
        }

        public int size() {
            return ids.size();
        }

        public @Nullable Delivery get(StreamId id) {
            long position = ids.find(id);
            return position == IdIndex.NOT_FOUND ? null : deliveryAt(position);
        }

        /** The first id that is not before the given one, if there is any. */
        public @Nullable StreamId ceiling(@Nullable StreamId id) {
            long position = id == null ? IdIndex.NOT_FOUND : ids.ceiling(id);
            return position == IdIndex.NOT_FOUND ? null : ids.idAt(position);
        }

        /** The first id. There must be one. */
        public StreamId firstId() {
            return ids.idAt(ids.ceiling(StreamId.MIN));
        }

        /** The last id. There must be one. */
        public StreamId lastId() {
            return ids.idAt(ids.last());
        }

        /** The deliveries from an id on, read as they are asked for. The group must not change meanwhile. */
        public Stream<Delivery> from(StreamId id) {
            return LongStream.iterate(ids.ceiling(id), position -> position != IdIndex.NOT_FOUND, ids::next)
                    .mapToObj(this::deliveryAt);
        }

        private Delivery deliveryAt(long position) {
            StreamId id = ids.idAt(position);
            long inGroup = ids.equals(deliveries) ? position : deliveries.find(id);
            byte[] array = deliveries.array(inGroup);
            int offset = deliveries.payloadOffset(inGroup);
            return new Delivery(
                    id,
                    ownerAt(inGroup),
                    Binary.getLong(array, offset + MILLIS),
                    Binary.getLong(array, offset + COUNT));
        }
    }

    private final StreamValue stream;
    private final Account account;
    private final Slice name;
    private final NavigableMap<Slice, Member> members = new TreeMap<>();
    private final Map<Integer, Member> membersByNumber = new TreeMap<>();
    private final IdIndex deliveries;
    private @Nullable DeliveryOrder order;
    private long nextTicket;
    private int releasedCount;
    private int nextNumber;
    private StreamId lastDelivered;
    private long entriesRead;

    ConsumerGroup(StreamValue stream, Account account, Slice name, StreamId lastDelivered, long entriesRead) {
        this.stream = stream;
        this.account = account;
        this.name = name;
        this.deliveries = new IdIndex(account, DELIVERY_BYTES);
        this.lastDelivered = lastDelivered;
        this.entriesRead = entriesRead;
    }

    public Slice name() {
        return name;
    }

    public StreamId lastDelivered() {
        return lastDelivered;
    }

    /** May be {@link StreamValue#UNKNOWN}. */
    public long entriesRead() {
        return entriesRead;
    }

    /** How many entries it has yet to be given, if that can be told. ENTRIESREAD can make it negative. */
    public OptionalLong lag() {
        if (stream.entriesAdded() == 0 || stream.length() == 0) {
            return OptionalLong.of(0);
        }
        StreamId first = stream.firstId();
        if (first.isAfter(lastDelivered) && first.isAfter(stream.maxDeletedId())) {
            return OptionalLong.of(stream.length());
        }
        long read = canCount() ? entriesRead : stream.entriesUpTo(lastDelivered);
        return read == StreamValue.UNKNOWN ? OptionalLong.empty() : OptionalLong.of(stream.entriesAdded() - read);
    }

    public void setPosition(StreamId id, long read) {
        lastDelivered = id;
        entriesRead = read;
    }

    /** Moves on to the entry after the last that was delivered. */
    public void advanceTo(StreamId id) {
        // Entries that were trimmed before the group came to them were never counted.
        if (canCount() && !stream.firstId().isAfter(lastDelivered)) {
            entriesRead++;
        } else if (stream.entriesAdded() != 0) {
            entriesRead = stream.entriesUpTo(id);
        }
        lastDelivered = id;
    }

    /** In the order of their names. */
    public Collection<Member> members() {
        return Collections.unmodifiableCollection(members.values());
    }

    public @Nullable Member member(Slice memberName) {
        return members.get(memberName);
    }

    /** Notes that a consumer has been heard from, adding it if it is new. */
    public Member see(Slice memberName, long nowMillis) {
        Member member = members.get(memberName);
        if (member == null) {
            while (nextNumber < 0 || membersByNumber.containsKey(nextNumber)) {
                nextNumber = Math.max(nextNumber + 1, 0); // The numbers have gone all the way round.
            }
            member = addMember(memberName, nextNumber++);
        }
        member.seenMillis = nowMillis;
        return member;
    }

    /** Removes a consumer with all that it has pending. */
    public void remove(Member member) {
        for (long last = member.ids.last(); last != IdIndex.NOT_FOUND; last = member.ids.last()) {
            acknowledge(member.ids.idAt(last));
        }
        forget(member);
    }

    public Pending pending() {
        return new Pending(deliveries);
    }

    /** Its pending entries, for a snapshot. */
    public Runs<Handout> pendingRuns() {
        return deliveries.runs((array, offset) -> new Handout(
                StreamId.read(array, offset),
                Binary.getLong(array, offset + StreamId.BYTES + MILLIS),
                Binary.getLong(array, offset + StreamId.BYTES + COUNT)));
    }

    /**
     * For a loader: makes an entry pending, unless it is already, and returns whether it did. The entry must be
     * {@linkplain #assign assigned} before a command sees the group.
     */
    public boolean addUnowned(Handout handout) {
        if (deliveries.find(handout.id) != IdIndex.NOT_FOUND) {
            return false;
        }
        write(deliveries.insert(handout.id), NO_OWNER, handout.millis, handout.count);
        return true;
    }

    /** Gives a consumer an entry from {@link #addUnowned}, and returns whether there was such an entry. */
    public boolean assign(StreamId id, Member owner) {
        long position = deliveries.find(id);
        if (position == IdIndex.NOT_FOUND || ownerNumberAt(position) != NO_OWNER) {
            return false;
        }
        owner.ids.insert(id);
        Binary.setInt(deliveries.array(position), deliveries.payloadOffset(position) + OWNER, owner.number);
        return true;
    }

    /** For a loader: marks an entry from {@link #addUnowned} as released, and returns whether there was such an entry. */
    public boolean assignReleased(StreamId id) {
        long position = deliveries.find(id);
        if (position == IdIndex.NOT_FOUND || ownerNumberAt(position) != NO_OWNER) {
            return false;
        }
        put(Delivery.released(id, pending().deliveryAt(position).count));
        return true;
    }

    public int releasedCount() {
        return releasedCount;
    }

    /** For a snapshot, if any entry has been released: their ids in the order of release, and then empty elements. */
    public Runs<Optional<StreamId>> releasedRuns() {
        return order().releasedRuns();
    }

    /** The deliveries in their {@link DeliveryOrder}, read as they are asked for. The group must not change meanwhile. */
    public Stream<Delivery> longestIdleFirst() {
        Pending all = pending();
        return order().ids().map(id -> all.deliveryAt(deliveries.find(id)));
    }

    /** Makes an entry pending, in place of any earlier delivery of it. */
    public void put(Delivery delivery) {
        Member owner = delivery.owner;
        DeliveryOrder ordered = owner == null ? order() : order;
        StreamId orderKey = DeliveryOrder.keyOf(owner == null, delivery.millis, nextTicket);
        long position = deliveries.find(delivery.id);
        boolean isNew = position == IdIndex.NOT_FOUND;
        Member earlierOwner = isNew ? null : ownerAt(position);
        boolean changesHands = !Objects.equals(owner, earlierOwner);
        try {
            if (ordered != null) {
                ordered.add(orderKey, delivery.id);
            }
            if (changesHands && owner != null) {
                owner.ids.insert(delivery.id);
            }
            position = isNew ? deliveries.insert(delivery.id) : position;
        } catch (OutOfMemoryError e) {
            if (ordered != null) {
                ordered.remove(orderKey);
            }
            if (changesHands && owner != null) {
                owner.ids.remove(delivery.id);
            }
            throw e;
        }
        if (!isNew) {
            retire(position);
        }
        if (changesHands && earlierOwner != null) {
            earlierOwner.ids.remove(delivery.id);
        }
        write(position, owner == null ? RELEASED : owner.number, delivery.millis, delivery.count);
        countReleased(owner == null ? 1 : 0);
    }

    /** Returns whether it was pending. */
    public boolean acknowledge(StreamId id) {
        long position = deliveries.find(id);
        if (position == IdIndex.NOT_FOUND) {
            return false;
        }
        Member owner = ownerAt(position);
        if (owner != null) {
            owner.ids.remove(id);
        }
        retire(position);
        deliveries.remove(position);
        return true;
    }

    /** What its own object takes on the heap. */
    long headBytes() {
        return GROUP_BYTES + name.length();
    }

    void copyTo(ConsumerGroup copy) {
        for (Member member : members.values()) {
            Member twin = copy.addMember(member.name, member.number);
            twin.seenMillis = member.seenMillis;
            twin.activeMillis = member.activeMillis;
            twin.ids.copyFrom(member.ids);
        }
        copy.nextNumber = nextNumber;
        copy.nextTicket = nextTicket;
        copy.deliveries.copyFrom(deliveries);
        copy.countReleased(releasedCount);
        if (order != null) {
            copy.order = new DeliveryOrder(copy.account);
            copy.order.copyFrom(order);
        }
    }

    /** Adds the lists of all its blocks to a collection. */
    void collectNodeLists(Collection<NodeList> lists) {
        lists.add(deliveries.nodes());
        if (order != null) {
            lists.add(order.nodes());
        }
        members.values().forEach(member -> lists.add(member.ids.nodes()));
    }

    /** Frees a slice of its blocks, and returns whether none is left. */
    boolean freeSome() {
        if (members.isEmpty()) {
            return (order == null || order.nodes().freeSome())
                    && deliveries.nodes().freeSome();
        }
        Member member = Objects.requireNonNull(members.get(members.firstKey()));
        if (member.ids.nodes().freeSome()) {
            forget(member);
        }
        return false;
    }

    private Member addMember(Slice memberName, int number) {
        Member member = new Member(memberName.copy(), number);
        membersByNumber.put(number, member);
        members.put(member.name, member);
        account.charge(MEMBER_BYTES + memberName.length());
        return member;
    }

    private void forget(Member member) {
        members.remove(member.name);
        membersByNumber.remove(member.number);
        account.charge(-(MEMBER_BYTES + member.name.length()));
    }

    private void write(long position, int ownerNumber, long millis, long count) {
        deliveries.beforeChange(position);
        byte[] array = deliveries.array(position);
        int offset = deliveries.payloadOffset(position);
        Binary.setInt(array, offset + OWNER, ownerNumber);
        Binary.setLong(array, offset + MILLIS, millis);
        Binary.setLong(array, offset + COUNT, count);
        Binary.setLong(array, offset + TICKET, nextTicket++);
    }

    /** If there is no memory to make it, nothing has changed. */
    private DeliveryOrder order() {
        if (order == null) {
            DeliveryOrder made = new DeliveryOrder(account);
            try {
                for (long position = deliveries.ceiling(StreamId.MIN);
                        position != IdIndex.NOT_FOUND;
                        position = deliveries.next(position)) {
                    made.add(orderKeyAt(position), deliveries.idAt(position));
                }
            } catch (OutOfMemoryError e) {
                made.free();
                throw e;
            }
            order = made;
        }
        return order;
    }

    private StreamId orderKeyAt(long position) {
        byte[] array = deliveries.array(position);
        int offset = deliveries.payloadOffset(position);
        return DeliveryOrder.keyOf(
                ownerNumberAt(position) == RELEASED,
                Binary.getLong(array, offset + MILLIS),
                Binary.getLong(array, offset + TICKET));
    }

    /** Takes a delivery out of the order and out of the count of released entries. */
    private void retire(long position) {
        if (order != null) {
            order.remove(orderKeyAt(position));
        }
        if (ownerNumberAt(position) == RELEASED) {
            countReleased(-1);
        }
    }

    private void countReleased(int change) {
        releasedCount += change;
        stream.countReleased(change);
    }

    private @Nullable Member ownerAt(long position) {
        return membersByNumber.get(ownerNumberAt(position));
    }

    private int ownerNumberAt(long position) {
        return Binary.getInt(deliveries.array(position), deliveries.payloadOffset(position) + OWNER);
    }

    private boolean canCount() {
        return entriesRead != StreamValue.UNKNOWN && !stream.hasGapsFrom(lastDelivered);
    }
}
