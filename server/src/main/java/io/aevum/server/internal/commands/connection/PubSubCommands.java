package io.aevum.server.internal.commands.connection;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.IN_SUBSCRIPTION;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.MAY_REPLICATE;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.PUBSUB;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;
import static io.aevum.server.internal.catalog.KeyFlag.NOT_KEY;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.SubscriptionKind;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.coordination.PubSub;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;

/** Publishing and subscribing. */
public final class PubSubCommands {
    private final PubSub pubSub;

    public PubSubCommands(PubSub pubSub) {
        this.pubSub = pubSub;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family =
                Subcommands.declare(registry, "pubsub", "pubsub", "2.8.0", "Inspects the subscriptions.");
        subscriber(family, "subscribe", SubscriptionKind.CHANNEL).doc("2.0.0", "channel ...", "Listens to channels.");
        subscriber(family, "psubscribe", SubscriptionKind.PATTERN)
                .doc("2.0.0", "pattern:pattern ...", "Listens to the channels that match patterns.");
        subscriber(family, "ssubscribe", SubscriptionKind.SHARD_CHANNEL)
                .keys(KeySpec.from(1, NOT_KEY))
                .doc("7.0.0", "shardchannel ...", "Listens to shard channels.");
        unsubscriber(family, "unsubscribe", SubscriptionKind.CHANNEL)
                .doc("2.0.0", "[channel ...]", "Stops listening to some channels, or all.");
        unsubscriber(family, "punsubscribe", SubscriptionKind.PATTERN)
                .doc("2.0.0", "[pattern:pattern ...]", "Stops listening to some patterns, or all.");
        unsubscriber(family, "sunsubscribe", SubscriptionKind.SHARD_CHANNEL)
                .keys(KeySpec.from(1, NOT_KEY))
                .doc("7.0.0", "[shardchannel ...]", "Stops listening to some shard channels, or all.");
        publisher(family, "publish", SubscriptionKind.CHANNEL)
                .doc("2.0.0", "channel message", "Sends a message to a channel.");
        publisher(family, "spublish", SubscriptionKind.SHARD_CHANNEL)
                .key(NOT_KEY)
                .doc("7.0.0", "shardchannel message", "Sends a message to a shard channel.");
        family.add("pubsub|channels", -2, (client, request) -> channels(client, request, SubscriptionKind.CHANNEL))
                .flags(PUBSUB, LOADING, STALE)
                .doc("2.8.0", "[pattern:pattern]", "Lists the channels that have subscribers.");
        family.add(
                        "pubsub|shardchannels",
                        -2,
                        (client, request) -> channels(client, request, SubscriptionKind.SHARD_CHANNEL))
                .flags(PUBSUB, LOADING, STALE)
                .doc("7.0.0", "[pattern:pattern]", "Lists the shard channels that have subscribers.");
        family.add("pubsub|numsub", -2, (client, request) -> numsub(client, request, SubscriptionKind.CHANNEL))
                .flags(PUBSUB, LOADING, STALE)
                .doc("2.8.0", "[channel ...]", "Counts the subscribers of channels.");
        family.add(
                        "pubsub|shardnumsub",
                        -2,
                        (client, request) -> numsub(client, request, SubscriptionKind.SHARD_CHANNEL))
                .flags(PUBSUB, LOADING, STALE)
                .doc("7.0.0", "[shardchannel ...]", "Counts the subscribers of shard channels.");
        family.add("pubsub|numpat", 2, this::numpat)
                .flags(PUBSUB, LOADING, STALE)
                .doc("2.8.0", "", "Counts the patterns that have subscribers.");
    }

    private Command subscriber(CommandRegistry.Family family, String name, SubscriptionKind kind) {
        return family.add(name, -2, (client, request) -> subscribe(client, request, kind))
                .flags(DENYOOM, PUBSUB, NOSCRIPT, LOADING, STALE, IN_SUBSCRIPTION);
    }

    private Command unsubscriber(CommandRegistry.Family family, String name, SubscriptionKind kind) {
        return family.add(name, -1, (client, request) -> unsubscribe(client, request, kind))
                .flags(PUBSUB, NOSCRIPT, LOADING, STALE, IN_SUBSCRIPTION);
    }

    private Command publisher(CommandRegistry.Family family, String name, SubscriptionKind kind) {
        return family.add(name, 3, (client, request) -> publish(client, request, kind))
                .flags(PUBSUB, LOADING, STALE, FAST, MAY_REPLICATE);
    }

    private void publish(Client client, Request request, SubscriptionKind kind) {
        client.reply().integer(pubSub.publish(kind, request.get(1), request.get(2)));
        client.forwardToReplicas(request);
    }

    private void subscribe(Client client, Request request, SubscriptionKind kind) {
        // SUBSCRIBE and PSUBSCRIBE are allowed inside a transaction, as in Redis. SSUBSCRIBE is not.
        if (kind == SubscriptionKind.SHARD_CHANNEL && !client.mayBlock()) {
            throw new CommandException("ERR SSUBSCRIBE isn't allowed for a DENY BLOCKING client");
        }
        while (request.hasNext()) {
            pubSub.subscribe(client, kind, request.next());
        }
    }

    private void unsubscribe(Client client, Request request, SubscriptionKind kind) {
        if (!request.hasNext()) {
            pubSub.unsubscribeAll(client, kind);
        }
        while (request.hasNext()) {
            pubSub.unsubscribe(client, kind, request.next());
        }
    }

    private void channels(Client client, Request request, SubscriptionKind kind) {
        if (request.remaining() > 1) {
            throw Subcommands.misuse(request);
        }
        Slice pattern = request.hasNext() ? request.next() : null;
        client.reply()
                .array(pubSub.names(kind).stream()
                        .filter(name -> pattern == null || Glob.matches(pattern, name))
                        .toList());
    }

    private void numsub(Client client, Request request, SubscriptionKind kind) {
        client.reply().array(2L * request.remaining());
        while (request.hasNext()) {
            Slice name = request.next();
            client.reply().bulk(name);
            client.reply().integer(pubSub.subscriberCount(kind, name));
        }
    }

    private void numpat(Client client, Request request) {
        client.reply().integer(pubSub.names(SubscriptionKind.PATTERN).size());
    }
}
