package io.aevum.server.internal.coordination;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.client.PushMessage;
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
    /** The three name spaces, each with its own commands. */
    public enum Space {
        CHANNEL(""),
        PATTERN("p"),
        SHARD_CHANNEL("s");

        private final String prefix;

        Space(String prefix) {
            this.prefix = prefix;
        }
    }

    private final Map<Space, InterestIndex<Client>> subscribers = new EnumMap<>(Space.class);

    public PubSub() {
        for (Space space : Space.values()) {
            subscribers.put(space, new InterestIndex<>());
        }
    }

    /** A live view of the names that have a subscriber. */
    public Set<Slice> names(Space space) {
        return in(space).names();
    }

    public int subscriberCount(Space space, Slice name) {
        return in(space).of(name).size();
    }

    public void subscribe(Client client, Space space, Slice name) {
        Slice kept = name.copy();
        if (client.subscriptions().add(space, kept)) {
            in(space).add(kept, client);
            client.connection().retain(ClientConnection.footprintOfName(kept));
        }
        confirm(client, space, "subscribe", name);
    }

    public void unsubscribe(Client client, Space space, Slice name) {
        remove(client, space, name);
        confirm(client, space, "unsubscribe", name);
    }

    public void unsubscribeAll(Client client, Space space) {
        List<Slice> names = client.subscriptions().names(space);
        names.forEach(name -> unsubscribe(client, space, name));
        if (names.isEmpty()) {
            confirm(client, space, "unsubscribe", null);
        }
    }

    /** Ends all of a client's subscriptions without a word. */
    public void release(Client client) {
        for (Space space : Space.values()) {
            client.subscriptions().names(space).forEach(name -> remove(client, space, name));
        }
    }

    /** Closes the subscribers whose users have lost the right to what they are subscribed to. */
    public void enforcePermissions() {
        subscribers.forEach((space, interests) -> interests
                .names()
                .forEach(name -> interests.of(name).stream()
                        .filter(client -> !client.user().maySubscribe(name, space == Space.PATTERN))
                        .forEach(client -> client.connection().closeAfterReply())));
    }

    /** Returns the number of subscriptions that the message went to. */
    public int publish(Space space, Slice channel, Slice message) {
        int receivers = deliver(space, channel, channel, message);
        if (space == Space.CHANNEL) {
            for (Slice pattern : names(Space.PATTERN)) {
                receivers += Glob.matches(pattern, channel) ? deliver(Space.PATTERN, pattern, channel, message) : 0;
            }
        }
        return receivers;
    }

    boolean hasSubscribers() {
        return !in(Space.CHANNEL).isEmpty() || !in(Space.PATTERN).isEmpty();
    }

    private int deliver(Space space, Slice name, Slice channel, Slice message) {
        Set<Client> receivers = in(space).of(name);
        int count = 0;
        if (!receivers.isEmpty()) {
            Slice kind = Slice.of(space.prefix + "message");
            PushMessage push = space == Space.PATTERN
                    ? PushMessage.of(kind, name, channel, message)
                    : PushMessage.of(kind, channel, message);
            for (Client receiver : receivers) {
                // One that is closing stays subscribed until its I/O thread says that it has gone.
                count += receiver.connection().isOpen() ? 1 : 0;
                receiver.push(push);
            }
        }
        return count;
    }

    private void remove(Client client, Space space, Slice name) {
        if (client.subscriptions().remove(space, name)) {
            in(space).remove(name, client);
            client.connection().retain(-ClientConnection.footprintOfName(name));
        }
    }

    private static void confirm(Client client, Space space, String verb, @Nullable Slice name) {
        Subscriptions subscriptions = client.subscriptions();
        int count = space == Space.SHARD_CHANNEL
                ? subscriptions.count(space)
                : subscriptions.count(Space.CHANNEL) + subscriptions.count(Space.PATTERN);
        client.connection().evenIfMuted(() -> {
            Reply reply = client.reply();
            reply.push(3);
            reply.bulk(space.prefix + verb);
            reply.bulk(name);
            reply.integer(count);
        });
    }

    private InterestIndex<Client> in(Space space) {
        return Objects.requireNonNull(subscribers.get(space));
    }
}
