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
import java.util.stream.Collectors;

/** Publishes the changes that {@code notify-keyspace-events} asks for. */
public final class KeyspaceNotifications implements Changes.Listener {
    private static final char BY_KEY = 'K';
    private static final char BY_EVENT = 'E';

    private static final char BY_KEY_WITH_FIELDS = 'S';
    private static final char BY_EVENT_WITH_FIELDS = 'T';
    private static final char BY_FIELD = 'I';
    private static final char BY_EVENT_AND_KEY = 'V';
    private static final char HASH_EVENTS = 'h';

    private final Config config;
    private final Changes changes;
    private final PubSub pubSub;

    private KeyspaceNotifications(Config config, Changes changes, PubSub pubSub) {
        this.config = config;
        this.changes = changes;
        this.pubSub = pubSub;
    }

    /** Listens whenever the setting is on. */
    public static void install(Config config, Changes changes, PubSub pubSub) {
        KeyspaceNotifications notifications = new KeyspaceNotifications(config, changes, pubSub);
        Runnable follow = () -> {
            EventClasses classes = config.get(Settings.NOTIFY_KEYSPACE_EVENTS);
            changes.setListening(notifications, classes.has(BY_KEY) || classes.has(BY_EVENT) || wantsFields(classes));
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
        if (eventClass == HASH_EVENTS && wantsFields(classes)) {
            publishFields(classes, "@" + database.index() + "__:", key.toString(), event.label());
        }
    }

    private static boolean wantsFields(EventClasses classes) {
        return classes.has(BY_KEY_WITH_FIELDS)
                || classes.has(BY_EVENT_WITH_FIELDS)
                || classes.has(BY_FIELD)
                || classes.has(BY_EVENT_AND_KEY);
    }

    /** Each name has its length in front, so that no name can pass for several. */
    private void publishFields(EventClasses classes, String database, String key, String event) {
        String fields = changes.fields().stream()
                .map(name -> name.length() + ":" + name)
                .collect(Collectors.joining(","));
        if (classes.has(BY_KEY_WITH_FIELDS)) {
            publish("__subkeyspace" + database + key, event + "|" + fields);
        }
        if (classes.has(BY_EVENT_WITH_FIELDS)) {
            publish("__subkeyevent" + database + event, key.length() + ":" + key + "|" + fields);
        }
        // A line feed ends the key in this channel's name, so a key that has one could pass for another.
        if (classes.has(BY_FIELD) && key.indexOf('\n') < 0) {
            changes.fields().forEach(name -> publish("__subkeyspaceitem" + database + key + "\n" + name, event));
        }
        if (classes.has(BY_EVENT_AND_KEY)) {
            publish("__subkeyspaceevent" + database + event + "|" + key, fields);
        }
    }

    private void publish(String channel, String message) {
        pubSub.publish(SubscriptionKind.CHANNEL, Slice.of(channel), Slice.of(message));
    }
}
