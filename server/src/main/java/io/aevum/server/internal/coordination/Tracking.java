package io.aevum.server.internal.coordination;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.client.PushMessage;
import io.aevum.server.internal.client.TrackingOptions;
import io.aevum.server.internal.client.TrackingOptions.Option;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.Request;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Client-side caching: remembers who has read which key, or who wants all keys under a prefix, and tells them when one
 * changes. As in Redis, a key is a name in any database, and a reader hears of it once for each time that it reads it.
 */
public final class Tracking implements Changes.Listener {
    /** The writer of a change that no one client made, such as an expiry. */
    private static final long NOBODY = ClientRegistry.NO_ID;
    /** What is over the limit is forgotten a little at a time, so that lowering the limit does not stall the loop. */
    private static final int MAX_FORGOTTEN_PER_TURN = 1000;
    /**
     * A limit on the table's memory. The limit on its count of keys is not enough, because clients can read keys of any
     * length, whether or not those exist.
     */
    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 8;

    private static final int BYTES_PER_READER = 64;

    private final Config config;
    private final Changes changes;
    private final ClientRegistry clients;
    private final Set<Client> trackers = new LinkedHashSet<>();
    /** Readers are ids, so that a client's leaving need not search the table. The oldest key is first. */
    private final Map<Slice, Set<Long>> readers = new LinkedHashMap<>();

    private final InterestIndex<Client> byPrefix = new InterestIndex<>();
    /** For each prefix, the keys changed in this turn, with the id of the one client that changed each. */
    private final Map<Slice, SortedMap<Slice, Long>> broadcasts = new HashMap<>();

    private long items;
    private long nameBytes;

    public Tracking(Config config, Changes changes, ClientRegistry clients) {
        this.config = config;
        this.changes = changes;
        this.clients = clients;
    }

    public int clientCount() {
        return trackers.size();
    }

    public int keyCount() {
        return readers.size();
    }

    /** The number of pairs of a key and a reader. */
    public long itemCount() {
        return items;
    }

    public int prefixCount() {
        return byPrefix.names().size();
    }

    /** Turns tracking on, or changes its options and adds prefixes. */
    public void enable(Client client, Set<Option> options, long redirect, List<Slice> prefixes) {
        TrackingOptions existing = client.trackingOptions();
        TrackingOptions tracking = existing == null ? new TrackingOptions() : existing;
        tracking.update(options, redirect);
        for (Slice prefix : options.contains(Option.BCAST) && prefixes.isEmpty() ? List.of(new Slice()) : prefixes) {
            Slice kept = prefix.copy();
            if (tracking.addPrefix(kept)) {
                byPrefix.add(kept, client);
                client.connection().retain(ClientConnection.footprintOfName(kept));
            }
        }
        client.setTrackingOptions(tracking);
        trackers.add(client);
        changes.setListening(this, true);
    }

    public void disable(Client client) {
        TrackingOptions tracking = client.trackingOptions();
        if (tracking == null) {
            return;
        }
        for (Slice prefix : tracking.prefixes()) {
            byPrefix.remove(prefix, client);
            client.connection().retain(-ClientConnection.footprintOfName(prefix));
        }
        client.setTrackingOptions(null);
        trackers.remove(client);
        if (trackers.isEmpty()) {
            forgetAll();
            changes.setListening(this, false);
        }
    }

    /** Ends a turn: sends one message for each prefix, and keeps the table within {@code tracking-table-max-keys}. */
    public void beforeSleep() {
        if (trackers.isEmpty()) {
            return;
        }
        broadcasts.forEach((prefix, keys) -> byPrefix.of(prefix).forEach(tracker -> broadcast(tracker, keys)));
        broadcasts.clear();
        for (int i = 0; i < MAX_FORGOTTEN_PER_TURN && isOverLimit(); i++) {
            forgetOldest();
        }
    }

    @Override
    public void onChange(Database database, Slice key, Event event) {
        if (!event.invalidates()) {
            return;
        }
        long writer = event.isWrite() ? clients.runningClientId() : NOBODY;
        invalidate(key, writer);
        for (Slice prefix : byPrefix.names()) {
            if (key.startsWith(prefix)) {
                broadcasts
                        .computeIfAbsent(prefix, ignored -> new TreeMap<>())
                        .merge(key.copy(), writer, (earlier, later) -> earlier.equals(later) ? later : NOBODY);
            }
        }
    }

    @Override
    public void beforeFlush(List<Database> databases) {
        trackers.forEach(tracker -> send(tracker, null));
        forgetAll();
    }

    /** SWAPDB invalidates everything. Redis 7.0 sends nothing here, which leaves its clients' caches wrong. */
    @Override
    public void afterSwap(Database first, Database second) {
        beforeFlush(List.of(first, second));
    }

    /** Remembers the keys that a command has read for a client, if that client wants to hear when they change. */
    public void rememberReads(Client client, Command command, Request request) {
        TrackingOptions tracking = client.trackingOptions();
        if (tracking != null && command.is(CommandFlag.READONLY) && tracking.tracksReads()) {
            command.findKeys(request, (index, flags) -> remember(request.get(index), client));
        }
    }

    private void remember(Slice key, Client reader) {
        Set<Long> ids = readers.get(key);
        if (ids == null) {
            ids = new HashSet<>(2);
            readers.put(key.copy(), ids);
            nameBytes += ClientConnection.footprintOfName(key);
        }
        items += ids.add(reader.id()) ? 1 : 0;
        if (isOverLimit()) {
            forgetOldest();
        }
        while (nameBytes + items * BYTES_PER_READER > MAX_BYTES) {
            forgetOldest();
        }
    }

    private boolean isOverLimit() {
        long limit = config.get(Settings.TRACKING_TABLE_MAX_KEYS);
        return limit != 0 && readers.size() > limit;
    }

    private void forgetOldest() {
        invalidate(readers.keySet().iterator().next(), NOBODY);
    }

    private void forgetAll() {
        readers.clear();
        items = 0;
        nameBytes = 0;
    }

    private void invalidate(Slice key, long writer) {
        Set<Long> ids = readers.remove(key);
        if (ids == null) {
            return;
        }
        items -= ids.size();
        nameBytes -= ClientConnection.footprintOfName(key);
        for (long id : ids) {
            Client reader = clients.find(id);
            if (reader != null
                    && reader.trackingOptions() != null
                    && !optionsOf(reader).has(Option.BCAST)
                    && !isOwnWrite(reader, writer)) {
                send(reader, List.of(key.copy()));
            }
        }
    }

    private void broadcast(Client tracker, SortedMap<Slice, Long> writers) {
        List<Slice> keys = writers.entrySet().stream()
                .filter(written -> !isOwnWrite(tracker, written.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        if (!keys.isEmpty()) {
            send(tracker, keys);
        }
    }

    private static boolean isOwnWrite(Client tracker, long writer) {
        return optionsOf(tracker).has(Option.NOLOOP) && tracker.id() == writer;
    }

    /**
     * Sends an invalidation; null keys invalidate everything. RESP2 has no pushes, so a RESP2 client can be told only
     * if it is the target of a redirect and is subscribed.
     */
    private void send(Client tracker, @Nullable List<Slice> keys) {
        long redirect = optionsOf(tracker).redirect();
        boolean redirected = redirect != TrackingOptions.NO_REDIRECT;
        Client target = redirected ? clients.find(redirect) : tracker;
        if (target == null) {
            reportBrokenRedirect(tracker);
        } else if (target.reply().isResp3() || (redirected && target.type() == ClientType.PUBSUB)) {
            PushMessage push = reply -> {
                List<String> heading =
                        reply.isResp3() ? List.of("invalidate") : List.of("message", "__redis__:invalidate");
                reply.push(heading.size() + 1L);
                heading.forEach(reply::bulk);
                if (keys == null) {
                    reply.nil();
                } else {
                    reply.array(keys);
                }
            };
            if (keys == null && target.reply().isStyle8()) {
                target.pushBeforeReply(push);
            } else {
                target.pushAfterReply(push);
            }
        }
    }

    private static TrackingOptions optionsOf(Client tracker) {
        return Objects.requireNonNull(tracker.trackingOptions());
    }

    private static void reportBrokenRedirect(Client tracker) {
        TrackingOptions tracking = optionsOf(tracker);
        tracking.markRedirectBroken();
        if (tracker.reply().isResp3()) {
            tracker.pushAfterReply(reply -> {
                reply.push(2);
                reply.bulk("tracking-redir-broken");
                reply.integer(tracking.redirect());
            });
        }
    }
}
