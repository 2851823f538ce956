package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Delivery;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The consumer of an XREADGROUP, with the options that say how it takes entries.
 *
 * @param claimAfterMillis how long another consumer's entry must have been idle for this one to take it, or {@link
 *     #NO_CLAIM}
 */
record GroupReader(Slice group, Slice consumer, boolean acknowledges, long claimAfterMillis) {
    static final long NO_CLAIM = -1;

    /** However short its idle time, a waiting consumer looks for other consumers' new deliveries no more often. */
    private static final long MIN_RECHECK_MILLIS = 100;

    /** An entry, with how long it had been idle and how often it had been delivered. Both are 0 unless it is claimed. */
    record Taken(Item item, long idleMillis, long deliveries) {
        static Taken plain(Item item) {
            return new Taken(item, 0, 0);
        }
    }

    boolean claims() {
        return claimAfterMillis != NO_CLAIM;
    }

    /** Takes the entries that it may claim, and then those that the group has not been given. */
    List<Taken> takeNew(Client client, Slice key, long count) {
        ConsumerGroupEditor open = ConsumerGroupEditor.require(client, key, group, "");
        Member member = open.see(consumer);
        long now = client.db().now();
        List<Taken> taken = new ArrayList<>();
        if (claims()) {
            claim(open, member, count, now, taken);
        }
        int claimed = taken.size();
        for (Item item : open.stream.after(open.group.lastDelivered(), count - claimed)) {
            if (acknowledges && !open.deliver(new Delivery(item.id(), member, now, 1))) {
                break;
            }
            open.group.advanceTo(item.id());
            taken.add(Taken.plain(item));
        }
        if (taken.size() > claimed) {
            open.notePosition();
        }
        if (claimed > 0 || (acknowledges && !taken.isEmpty())) {
            member.setActiveMillis(now);
        }
        open.commit();
        return taken;
    }

    /** Takes again what it has pending after an id. An entry that has been deleted meanwhile has no fields. */
    List<Taken> takePending(Client client, Slice key, StreamId after, long count) {
        ConsumerGroupEditor open = ConsumerGroupEditor.require(client, key, group, "");
        Member member = open.see(consumer);
        List<Delivery> pending = member.pending()
                .from(after)
                .filter(delivery -> delivery.id().isAfter(after))
                .limit(count)
                .toList();
        List<Taken> taken = new ArrayList<>();
        for (Delivery delivery : pending) {
            Item item = open.stream.get(delivery.id());
            if (item != null && !open.deliver(delivery.again(member, client.db().now()))) {
                break;
            }
            taken.add(Taken.plain(item == null ? new Item(delivery.id(), List.of()) : item));
        }
        open.commit();
        return taken;
    }

    /** How long a consumer that has found nothing to claim can wait before it looks again. */
    long millisUntilClaim(Client client, Slice key) {
        ConsumerGroupEditor open = ConsumerGroupEditor.find(client, key, group);
        long forNewDeliveries = Math.max(claimAfterMillis, MIN_RECHECK_MILLIS);
        if (open == null) {
            return forNewDeliveries;
        }
        return open.group
                .longestIdleFirst()
                .filter(delivery -> open.stream.get(delivery.id()) != null)
                .findFirst()
                .map(delivery -> Math.max(
                        claimAfterMillis - delivery.idleMillis(client.db().now()), 1))
                .orElse(forNewDeliveries);
    }

    /** An entry that has been deleted is passed over, and stays pending. */
    private void claim(ConsumerGroupEditor open, Member member, long count, long now, List<Taken> taken) {
        List<Delivery> idle = open.group
                .longestIdleFirst()
                .takeWhile(delivery -> delivery.hasBeenIdleFor(claimAfterMillis, now))
                .filter(delivery -> open.stream.get(delivery.id()) != null)
                .limit(count)
                .toList();
        for (Delivery earlier : idle) {
            if (!open.deliver(earlier.again(member, now))) {
                return;
            }
            Item item = Objects.requireNonNull(open.stream.get(earlier.id()));
            taken.add(new Taken(item, earlier.idleMillis(now), earlier.count()));
        }
    }
}
