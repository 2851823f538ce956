package io.aevum.server.internal.coordination;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.SubscriptionKind;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.EventClasses;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import java.util.List;

/** Publishes the changes that {@code notify-keyspace-events} asks for. */
public final class KeyspaceNotifications implements Changes.Listener {
    private static final char BY_KEY = 'K';
    private static final char BY_EVENT = 'E';

    private final Config config;
    private final PubSub pubSub;

    private KeyspaceNotifications(Config config, PubSub pubSub) {
        this.config = config;
        this.pubSub = pubSub;
    }

    /** Listens whenever the setting is on. */
    public static void install(Config config, Changes changes, PubSub pubSub) {
        KeyspaceNotifications notifications = new KeyspaceNotifications(config, pubSub);
        Runnable follow = () -> {
            EventClasses classes = config.get(Settings.NOTIFY_KEYSPACE_EVENTS);
            changes.setListening(notifications, classes.has(BY_KEY) || classes.has(BY_EVENT));
        };
        config.onChange(List.of(Settings.NOTIFY_KEYSPACE_EVENTS), follow);
        follow.run();
    }

    @Override
    public void onChange(Database database, Slice key, Event event) {
        EventClasses classes = config.get(Settings.NOTIFY_KEYSPACE_EVENTS);
        char eventClass = event.notificationClass();
        if (eventClass == Event.UNPUBLISHED || !classes.has(eventClass) || !pubSub.hasSubscribers()) {
            return;
        }
        if (classes.has(BY_KEY)) {
            pubSub.publish(
                    SubscriptionKind.CHANNEL,
                    Slice.of("__keyspace@" + database.index() + "__:" + key),
                    Slice.of(event.label()));
        }
        if (classes.has(BY_EVENT)) {
            pubSub.publish(
                    SubscriptionKind.CHANNEL, Slice.of("__keyevent@" + database.index() + "__:" + event.label()), key);
        }
    }
}
