package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The recent refusals and failed logins, for ACL LOG. */
public final class AclLog {
    static final String TOP_LEVEL = "toplevel";
    static final String TRANSACTION = "multi";
    static final String SCRIPT = "lua";

    private static final int MAX_TEXT_LENGTH = 4096;
    private static final int GROUPING_DEPTH = 10;
    private static final long GROUPING_MILLIS = 60_000;

    /** What happened. Equal events that are close in time share an entry. */
    public record Event(Denial.Reason reason, String context, String object, String username) {}

    /** An event, how often it happened, when it first did, and when and to whom it last did. */
    public record Entry(long id, Event event, long count, long firstMillis, long millis, String clientInfo) {}

    private final Config config;
    private final ServerClock clock;
    private final ArrayDeque<Entry> newestFirst = new ArrayDeque<>();
    private final Map<Denial.Reason, Long> totals = new EnumMap<>(Denial.Reason.class);
    private long nextId;

    public AclLog(Config config, ServerClock clock) {
        this.config = config;
        this.clock = clock;
    }

    /** As much of a client's word as is kept, so that a refused client cannot fill the heap through the log. */
    static String excerpt(Slice word) {
        return word.range(0, Math.min(word.length(), MAX_TEXT_LENGTH)).toString();
    }

    public List<Entry> newest(long count) {
        return newestFirst.stream().limit(Math.max(count, 0)).toList();
    }

    public long ageMillis(Entry entry) {
        return clock.millis() - entry.millis();
    }

    public void clear() {
        newestFirst.clear();
    }

    /** Unlike ACL LOG RESET, it forgets the totals too. */
    public void reset() {
        clear();
        totals.clear();
    }

    /** How many refusals there have been for a reason, whether or not they are still in the log. */
    public long total(Denial.Reason reason) {
        return totals.getOrDefault(reason, 0L);
    }

    void add(Event event, Client client) {
        totals.merge(event.reason(), 1L, Long::sum);
        long now = clock.millis();
        Entry earlier = takeRecent(event);
        newestFirst.addFirst(
                earlier == null
                        ? new Entry(nextId++, event, 1, now, now, client.describe())
                        : new Entry(earlier.id, event, earlier.count + 1, earlier.firstMillis, now, client.describe()));
        while (newestFirst.size() > config.get(Settings.ACLLOG_MAX_LEN)) {
            newestFirst.removeLast();
        }
    }

    /** Removes and returns the recent entry of an event, if there is one. */
    private @Nullable Entry takeRecent(Event event) {
        Iterator<Entry> entries = newestFirst.iterator();
        for (int i = 0; i < GROUPING_DEPTH && entries.hasNext(); i++) {
            Entry entry = entries.next();
            if (entry.event().equals(event) && Math.abs(ageMillis(entry)) <= GROUPING_MILLIS) {
                entries.remove();
                return entry;
            }
        }
        return null;
    }
}
