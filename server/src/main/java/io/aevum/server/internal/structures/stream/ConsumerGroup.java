package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Footprint;
import java.util.Collection;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How far a group has read a stream, and which of its consumers has yet to acknowledge which entry. */
public final class ConsumerGroup {
    private static final long TREE_ENTRY = Footprint.ofObject(5, 1);
    private static final long TREE = Footprint.ofObject(7, 8);
    private static final long NAME = Footprint.ofObject(1, 16) + Footprint.ofArray(0);
    private static final long GROUP_OVERHEAD =
            Footprint.ofObject(5, 16) + 2 * TREE + TREE_ENTRY + NAME + StreamId.FOOTPRINT;
    private static final long MEMBER_OVERHEAD = Footprint.ofObject(2, 8) + TREE + TREE_ENTRY + NAME;
    private static final long DELIVERY_OVERHEAD = Footprint.ofObject(2, 16) + 2 * TREE_ENTRY + StreamId.FOOTPRINT;

    /** A consumer. */
    public static final class Member {
        private final Slice name;
        private final NavigableMap<StreamId, Delivery> pending = new TreeMap<>();
        private long seenMillis;

        private Member(Slice name) {
            this.name = name;
        }

        public Slice name() {
            return name;
        }

        public long seenMillis() {
            return seenMillis;
        }

        public NavigableMap<StreamId, Delivery> pending() {
            return Collections.unmodifiableNavigableMap(pending);
        }
    }

    /** An entry that has not been acknowledged: who has it, since when, and how often it has been handed out. */
    public record Delivery(StreamId id, Member owner, long millis, long count) {}

    private final StreamValue stream;
    private final Slice name;
    private final NavigableMap<Slice, Member> members = new TreeMap<>();
    private final NavigableMap<StreamId, Delivery> pending = new TreeMap<>();
    private StreamId lastDelivered;
    private long entriesRead;
    private long bytes;

    ConsumerGroup(StreamValue stream, Slice name, StreamId lastDelivered, long entriesRead) {
        this.stream = stream;
        this.name = name;
        this.lastDelivered = lastDelivered;
        this.entriesRead = entriesRead;
        account(GROUP_OVERHEAD + name.length());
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
            member = new Member(memberName.copy());
            members.put(member.name, member);
            account(MEMBER_OVERHEAD + memberName.length());
        }
        member.seenMillis = nowMillis;
        return member;
    }

    /** Removes a consumer with all that it has pending. */
    public void remove(Member member) {
        member.pending.keySet().forEach(pending::remove);
        members.remove(member.name);
        account(-(MEMBER_OVERHEAD + member.name.length() + DELIVERY_OVERHEAD * member.pending.size()));
    }

    public NavigableMap<StreamId, Delivery> pending() {
        return Collections.unmodifiableNavigableMap(pending);
    }

    /** Makes an entry pending, in place of any earlier delivery of it. */
    public void put(Delivery delivery) {
        acknowledge(delivery.id);
        pending.put(delivery.id, delivery);
        delivery.owner.pending.put(delivery.id, delivery);
        account(DELIVERY_OVERHEAD);
    }

    /** Returns whether it was pending. */
    public boolean acknowledge(StreamId id) {
        Delivery delivery = pending.remove(id);
        if (delivery != null) {
            delivery.owner.pending.remove(id);
            account(-DELIVERY_OVERHEAD);
        }
        return delivery != null;
    }

    long footprint() {
        return bytes;
    }

    void copyTo(ConsumerGroup copy) {
        for (Member member : members.values()) {
            Member twin = copy.see(member.name, member.seenMillis);
            member.pending
                    .values()
                    .forEach(delivery -> copy.put(new Delivery(delivery.id, twin, delivery.millis, delivery.count)));
        }
    }

    private boolean canCountFrom(StreamId id) {
        return entriesRead != StreamValue.UNKNOWN && !stream.hasGapsFrom(id);
    }

    private void account(long growth) {
        bytes += growth;
        stream.account(growth);
    }
}
