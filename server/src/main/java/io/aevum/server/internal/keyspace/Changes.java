package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The one place where changes to the keyspace are announced. A {@link Database} does so for each change that it makes,
 * so no handler can forget to, and whatever depends on changes listens here.
 */
public final class Changes {
    private static final int RETAINED_ANNOUNCEMENTS = 1024;

    /** Hears of changes right after they are made, in the middle of a command. It must not use the keyspace. */
    public interface Listener {
        /** The key is good only during the call. */
        void onChange(Database database, Slice key, Event event);

        /** Databases are about to lose all their keys. {@link Database#contains} still knows them. */
        default void beforeFlush(List<Database> databases) {}

        /** Two databases have traded contents. {@link Database#contains} may be asked. */
        default void afterSwap(Database first, Database second) {}
    }

    private record Announcement(Database database, Slice key, Event event) {}

    private Listener[] listeners = {};
    private List<Slice> fields = List.of();
    private long count;
    private long openings;

    /** What an {@link AtomicChange} has yet to announce. */
    private final ArrayList<Announcement> held = new ArrayList<>();

    private boolean holding;
    private long countBeforeHolding;
    private boolean suspended;
    private boolean following;
    private boolean replaying;

    /** Adds or removes a listener. One that has nothing to listen for stays out, and costs a write nothing. */
    public void setListening(Listener listener, boolean listening) {
        if (listening != Arrays.asList(listeners).contains(listener)) {
            Stream<Listener> others = Arrays.stream(listeners).filter(other -> !other.equals(listener));
            listeners = Stream.concat(others, Stream.of(listener).limit(listening ? 1 : 0))
                    .toArray(Listener[]::new);
        }
    }

    /** While suspended, the keyspace makes no change of its own: an expired key is hidden, but stays. */
    public void setSuspended(boolean suspended) {
        this.suspended = suspended;
    }

    /** A replica hides an expired key too, and leaves it to its primary to delete. */
    public void setFollowing(boolean following) {
        this.following = following;
    }

    public boolean isFollowing() {
        return following;
    }

    /** While a log or a primary's stream is replayed no key expires: each command ran when its keys were still there. */
    public void setReplaying(boolean replaying) {
        this.replaying = replaying;
    }

    /** The number of changes that commands have made since the start. */
    public long count() {
        return count;
    }

    /** How often a large value has been opened to be changed in place, which comes before the announcement. */
    public long openings() {
        return openings;
    }

    /** Counts a change to what is saved beside the keys. */
    public void countKeylessChange() {
        count++;
    }

    /** While an event of a hash is announced, the names of the fields that it is about. */
    public List<Slice> fields() {
        return fields;
    }

    void setFields(List<Slice> fields) {
        this.fields = fields;
    }

    public boolean isSuspended() {
        return suspended;
    }

    boolean keepsExpiredKeys() {
        return suspended || following;
    }

    public boolean isReplaying() {
        return replaying;
    }

    void announce(Database database, Slice key, Event event) {
        if (event.isWrite()) {
            count++;
        }
        if (!holding) {
            tell(database, key, event);
        } else if (listeners.length > 0 || following) {
            held.add(new Announcement(database, key, event));
        }
    }

    boolean hasListeners() {
        return listeners.length > 0;
    }

    void countOpening() {
        openings++;
    }

    void beginHolding() {
        held.clear();
        holding = true;
        countBeforeHolding = count;
    }

    void stopHolding() {
        holding = false;
    }

    void announceHeld() {
        for (int i = 0; i < held.size(); i++) {
            Announcement next = held.get(i);
            tell(next.database, next.key, next.event);
        }
        dropHeld();
    }

    void retractHeld() {
        count = countBeforeHolding;
        dropHeld();
    }

    void announceFlush(List<Database> databases) {
        count += Math.max(databases.stream().mapToLong(Database::size).sum(), 1);
        for (Listener listener : listeners) {
            listener.beforeFlush(databases);
        }
    }

    void announceSwap(Database first, Database second) {
        count++;
        for (Listener listener : listeners) {
            listener.afterSwap(first, second);
        }
    }

    private void dropHeld() {
        boolean isLarge = held.size() > RETAINED_ANNOUNCEMENTS;
        held.clear();
        if (isLarge) {
            held.trimToSize();
        }
    }

    private void tell(Database database, Slice key, Event event) {
        if (following && event.mayBringDeadline()) {
            database.noteNewDeadline(key);
        }
        for (Listener listener : listeners) {
            listener.onChange(database, key, event);
        }
    }
}
