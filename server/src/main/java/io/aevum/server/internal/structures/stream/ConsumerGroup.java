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
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far a group has read a stream, and which of its consumers has yet to acknowledge which entry. The group has one
 * {@link IdIndex} of all deliveries, and each consumer one of just its own ids.
 *
 * <pre>
 * a delivery:  | id (16) | consumer's number (4) | time (8) | count (8) |
 * </pre>
 */
public final class ConsumerGroup {
    private static final int OWNER = 0;
    private static final int MILLIS = OWNER + Integer.BYTES;
    private static final int COUNT = MILLIS + Long.BYTES;
    private static final int DELIVERY_BYTES = COUNT + Long.BYTES;
    /** In place of a consumer's number, while the group is being loaded. */
    private static final int NO_OWNER = -1;

    // About what the objects of a group and of a consumer take on the heap, beside their names' bytes.
    private static final long GROUP_BYTES = 400;
    private static final long MEMBER_BYTES = 260;

    /** A consumer. */
    public final class Member {
        private final Slice name;
        private final int number;
        private final IdIndex ids = new IdIndex(account, 0);
        private long seenMillis;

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

        public Pending pending() {
            return new Pending(ids);
        }

        /** The ids of its pending entries, for a snapshot. */
        public Runs<StreamId> pendingRuns() {
            return ids.runs(StreamId::read);
        }
    }

    /** An entry that has not been acknowledged: who has it, since when, and how often it has been handed out. */
    public record Delivery(StreamId id, Member owner, long millis, long count) {}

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
        if (stream.entriesAdded() == 0) {
            return OptionalLong.of(0);
        }
        long read = canCountFrom(lastDelivered) ? entriesRead : stream.entriesUpTo(lastDelivered);
        return read == StreamValue.UNKNOWN ? OptionalLong.empty() : OptionalLong.of(stream.entriesAdded() - read);
    }

    public void setPosition(StreamId id, long read) {
        lastDelivered = id;
        entriesRead = read;
    }

    /** Moves on to the entry after the last that was delivered. */
    public void advanceTo(StreamId id) {
        if (canCountFrom(id)) {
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
            while (membersByNumber.containsKey(nextNumber)) {
                nextNumber++; // The numbers have gone all the way round.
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

    /** Makes an entry pending, in place of any earlier delivery of it. */
    public void put(Delivery delivery) {
        Member owner = delivery.owner;
        long position = deliveries.find(delivery.id);
        Member earlierOwner = position == IdIndex.NOT_FOUND ? null : ownerAt(position);
        if (earlierOwner == null) {
            long owned = owner.ids.insert(delivery.id);
            try {
                position = deliveries.insert(delivery.id);
            } catch (OutOfMemoryError e) {
                owner.ids.remove(owned);
                throw e;
            }
        } else if (!earlierOwner.equals(owner)) {
            owner.ids.insert(delivery.id);
            earlierOwner.ids.remove(earlierOwner.ids.find(delivery.id));
        }
        write(position, owner.number, delivery.millis, delivery.count);
    }

    /** Returns whether it was pending. */
    public boolean acknowledge(StreamId id) {
        long position = deliveries.find(id);
        if (position != IdIndex.NOT_FOUND) {
            IdIndex owned = ownerAt(position).ids;
            owned.remove(owned.find(id));
            deliveries.remove(position);
        }
        return position != IdIndex.NOT_FOUND;
    }

    /** What its own object takes on the heap. */
    long headBytes() {
        return GROUP_BYTES + name.length();
    }

    void copyTo(ConsumerGroup copy) {
        for (Member member : members.values()) {
            Member twin = copy.addMember(member.name, member.number);
            twin.seenMillis = member.seenMillis;
            twin.ids.copyFrom(member.ids);
        }
        copy.nextNumber = nextNumber;
        copy.deliveries.copyFrom(deliveries);
    }

    /** Adds the lists of all its blocks to a collection. */
    void collectNodeLists(Collection<NodeList> lists) {
        lists.add(deliveries.nodes());
        members.values().forEach(member -> lists.add(member.ids.nodes()));
    }

    /** Frees a slice of its blocks, and returns whether none is left. */
    boolean freeSome() {
        if (members.isEmpty()) {
            return deliveries.nodes().freeSome();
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
    }

    private Member ownerAt(long position) {
        return Objects.requireNonNull(membersByNumber.get(ownerNumberAt(position)));
    }

    private int ownerNumberAt(long position) {
        return Binary.getInt(deliveries.array(position), deliveries.payloadOffset(position) + OWNER);
    }

    private boolean canCountFrom(StreamId id) {
        return entriesRead != StreamValue.UNKNOWN && !stream.hasGapsFrom(id);
    }
}
