package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;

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

    /** An event, how often it happened, and when and to whom it last did. */
    public record Entry(Event event, long count, long millis, String clientInfo) {}

    private final Config config;
    private final ServerClock clock;
    private final ArrayDeque<Entry> newestFirst = new ArrayDeque<>();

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

    void add(Event event, Client client) {
        newestFirst.addFirst(new Entry(event, takeCountOf(event) + 1, clock.millis(), client.describe()));
        while (newestFirst.size() > config.get(Settings.ACLLOG_MAX_LEN)) {
            newestFirst.removeLast();
        }
    }

    /** Removes the recent entry of an event, if there is one, and returns its count. */
    private long takeCountOf(Event event) {
        Iterator<Entry> entries = newestFirst.iterator();
        for (int i = 0; i < GROUPING_DEPTH && entries.hasNext(); i++) {
            Entry entry = entries.next();
            if (entry.event().equals(event) && Math.abs(ageMillis(entry)) <= GROUPING_MILLIS) {
                entries.remove();
                return entry.count();
            }
        }
        return 0;
    }
}
