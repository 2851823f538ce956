package io.aevum.server.internal.coordination;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.client.PushMessage;
import io.aevum.server.internal.client.SubscriptionKind;
import io.aevum.server.internal.client.Subscriptions;
import io.aevum.server.internal.protocol.Reply;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Who is subscribed to what, and the delivery of messages to them. */
public final class PubSub {

    private final Map<SubscriptionKind, InterestIndex<Client>> subscribers = new EnumMap<>(SubscriptionKind.class);

    public PubSub() {
        for (SubscriptionKind kind : SubscriptionKind.values()) {
            subscribers.put(kind, new InterestIndex<>());
        }
    }

    /** A live view of the names that have a subscriber. */
    public Set<Slice> names(SubscriptionKind kind) {
        return in(kind).names();
    }

    public int subscriberCount(SubscriptionKind kind, Slice name) {
        return in(kind).of(name).size();
    }

    public void subscribe(Client client, SubscriptionKind kind, Slice name) {
        Slice kept = name.copy();
        if (client.subscriptions().add(kind, kept)) {
            in(kind).add(kept, client);
            client.connection().retain(ClientConnection.footprintOfName(kept));
        }
        confirm(client, kind, "subscribe", name);
    }

    public void unsubscribe(Client client, SubscriptionKind kind, Slice name) {
        remove(client, kind, name);
        confirm(client, kind, "unsubscribe", name);
    }

    public void unsubscribeAll(Client client, SubscriptionKind kind) {
        List<Slice> names = client.subscriptions().names(kind);
        names.forEach(name -> unsubscribe(client, kind, name));
        if (names.isEmpty()) {
            confirm(client, kind, "unsubscribe", null);
        }
    }

    /** Ends all of a client's subscriptions, and sends it no confirmations. */
    public void release(Client client) {
        for (SubscriptionKind kind : SubscriptionKind.values()) {
            client.subscriptions().names(kind).forEach(name -> remove(client, kind, name));
        }
    }

    /** Closes the subscribers whose users have lost the right to what they are subscribed to. */
    public void enforcePermissions() {
        subscribers.forEach((kind, interests) -> interests
                .names()
                .forEach(name -> interests.of(name).stream()
                        .filter(client -> !client.user().maySubscribe(name, kind == SubscriptionKind.PATTERN))
                        .forEach(client -> client.connection().closeAfterReply())));
    }

    /** Returns the number of subscriptions that the message went to. */
    public int publish(SubscriptionKind kind, Slice channel, Slice message) {
        int receivers = deliver(kind, channel, channel, message);
        if (kind == SubscriptionKind.CHANNEL) {
            for (Slice pattern : names(SubscriptionKind.PATTERN)) {
                receivers += Glob.matches(pattern, channel)
                        ? deliver(SubscriptionKind.PATTERN, pattern, channel, message)
                        : 0;
            }
        }
        return receivers;
    }

    boolean hasSubscribers() {
        return !in(SubscriptionKind.CHANNEL).isEmpty()
                || !in(SubscriptionKind.PATTERN).isEmpty();
    }

    private int deliver(SubscriptionKind kind, Slice name, Slice channel, Slice message) {
        Set<Client> receivers = in(kind).of(name);
        int count = 0;
        if (!receivers.isEmpty()) {
            Slice heading = Slice.of(kind.prefix() + "message");
            PushMessage push = kind == SubscriptionKind.PATTERN
                    ? PushMessage.of(heading, name, channel, message)
                    : PushMessage.of(heading, channel, message);
            for (Client receiver : receivers) {
                // One that is closing stays subscribed until its I/O thread says that it has gone.
                count += receiver.connection().isOpen() ? 1 : 0;
                receiver.push(push);
            }
        }
        return count;
    }

    private void remove(Client client, SubscriptionKind kind, Slice name) {
        if (client.subscriptions().remove(kind, name)) {
            in(kind).remove(name, client);
            client.connection().retain(-ClientConnection.footprintOfName(name));
        }
    }

    private static void confirm(Client client, SubscriptionKind kind, String verb, @Nullable Slice name) {
        Subscriptions subscriptions = client.subscriptions();
        int count = kind == SubscriptionKind.SHARD_CHANNEL
                ? subscriptions.count(kind)
                : subscriptions.count(SubscriptionKind.CHANNEL) + subscriptions.count(SubscriptionKind.PATTERN);
        client.connection().evenIfMuted(() -> {
            Reply reply = client.reply();
            reply.push(3);
            reply.bulk(kind.prefix() + verb);
            reply.bulk(name);
            reply.integer(count);
        });
    }

    private InterestIndex<Client> in(SubscriptionKind kind) {
        return Objects.requireNonNull(subscribers.get(kind));
    }
}
