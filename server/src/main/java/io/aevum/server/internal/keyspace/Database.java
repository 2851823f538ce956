package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One numbered database. Every look-up first deletes the key if its time has passed, and every change is announced.
 *
 * <p>A command may name one key in several calls: the slice remembers its hash and the slot is in the cache by then, so
 * only the first costs anything much.
 */
public final class Database {
    /** The expiry time of a key that lives until it is deleted. */
    public static final long NO_EXPIRY = -1;
    /** In place of an expiry time: keep the one that the key has. */
    public static final long KEEP_EXPIRY = -2;

    /** In place of an idle time or a frequency. */
    public static final long NOT_GIVEN = -1;

    private static final int MAX_RANDOM_TRIES = 100;
    private static final int KEYS_IN_CACHE = 8192;

    private final int index;
    private final Config config;
    private final ServerClock clock;
    private final Changes changes;
    private final KeyspaceStatistics statistics;
    private final Entry view;
    private final Usage usage;
    private Dataset dataset;

    Database(int index, Config config, Keyspace keyspace) {
        this.index = index;
        this.config = config;
        this.clock = keyspace.clock();
        this.changes = keyspace.changes();
        this.statistics = keyspace.statistics();
        this.usage = keyspace.usage();
        this.view = new Entry(config, usage);
        this.dataset = keyspace.newDataset();
    }

    public int index() {
        return index;
    }

    /** The number of keys, counting those whose time has passed unnoticed. */
    public int size() {
        return dataset.all.size();
    }

    /** The number of keys with an expiry time. */
    public int expiringSize() {
        return dataset.expiring.size();
    }

    /** An estimate of the mean time to live in milliseconds, or 0 if there is none yet. */
    public long averageTtl() {
        return dataset.averageTtl;
    }

    /** The time by which expiry is judged, in Unix milliseconds. */
    public long now() {
        return clock.millis();
    }

    /** Whether a new expiry time is not in the future, so that the key should go instead. */
    public boolean isPast(long expireAt) {
        return expireAt <= now() && !changes.isReplaying();
    }

    /** Whether the running command comes from the append-only file, or from a primary. */
    public boolean isReplaying() {
        return changes.isReplaying();
    }

    /** Whether it has enough keys for {@link #prefetch} to pay. */
    public boolean outgrowsCache() {
        return size() > KEYS_IN_CACHE;
    }

    /** Says that keys with these {@linkplain Slice#keyedHash() hashes} will be looked up soon. It changes nothing. */
    public void prefetch(long[] keyedHashes, int count) {
        dataset.prefetch(keyedHashes, count);
    }

    /** Looks a key up for a command that reads it, which counts as a hit or a miss. */
    public @Nullable Entry lookUpForRead(Slice key) {
        return counted(key, lookUpForWrite(key));
    }

    /** Like {@link #lookUpForRead(Slice)}, for a command that only asks about the key, which does not count as using it. */
    public @Nullable Entry peek(Slice key) {
        Object stored = live(key);
        return counted(key, stored == null ? null : view.point(stored));
    }

    private @Nullable Entry counted(Slice key, @Nullable Entry entry) {
        if (entry == null) {
            statistics.misses++;
            changes.announce(this, key, Event.KEYMISS);
        } else {
            statistics.hits++;
        }
        return entry;
    }

    /** Looks a key up for a command that is going to write it. */
    public @Nullable Entry lookUpForWrite(Slice key) {
        Object stored = live(key);
        if (stored == null) {
            return null;
        }
        usage.touch(Records.of(stored));
        return view.point(stored);
    }

    /** Whether the table has the key, even if its time has passed. It changes and counts nothing. */
    public boolean contains(Slice key) {
        return dataset.all.get(key) != null;
    }

    /** The type of a key's value, if it exists. This counts as no use of the key. */
    public @Nullable Type typeOf(Slice key) {
        Object stored = live(key);
        return stored == null ? null : Records.type(stored);
    }

    /** Like {@link #lookUpForRead(Slice)}, for a key that must be a certain collection if it exists. It must not be changed. */
    public <V extends Value> @Nullable V lookUpForRead(Slice key, ValueCodec<V> codec) {
        Entry entry = lookUpForRead(key);
        return entry == null ? null : entry.value(codec);
    }

    /** Like {@link #lookUpForRead(Slice, ValueCodec)}, for the commands that take a missing key as an empty collection. */
    public <V extends Value> V lookUpForReadOrEmpty(Slice key, ValueCodec<V> codec) {
        V value = lookUpForRead(key, codec);
        return value == null ? empty(codec) : value;
    }

    /** Opens a collection to be changed. A change must be followed by {@link #commit}. */
    public <V extends Value> @Nullable V lookUpForWrite(Slice key, ValueCodec<V> codec) {
        Entry entry = lookUpForWrite(key);
        if (entry == null) {
            return null;
        }
        V value = entry.value(codec);
        dataset.preserve(entry.stored());
        return value;
    }

    /** Like {@link #lookUpForWrite(Slice, ValueCodec)}, with a new collection for a missing key. The key is made by {@link #commit}. */
    public <V extends Value> V lookUpForWriteOrEmpty(Slice key, ValueCodec<V> codec) {
        V value = lookUpForWrite(key, codec);
        return value == null ? empty(codec) : value;
    }

    /** A new collection that belongs to no key yet. */
    public <V extends Value> V empty(ValueCodec<V> codec) {
        return codec.empty().apply(config);
    }

    /** Completes a change to the collection that was opened for a key. If that is now empty, the key is deleted. */
    public void commit(Slice key, Value value, Event event) {
        Object old = live(key);
        if (value.isExhausted()) {
            if (old != null) {
                dataset.remove(key, old);
                changes.announce(this, key, event);
                changes.announce(this, key, Event.DEL);
            }
            return;
        }
        if (old instanceof Records.Boxed boxed && boxed.value.equals(value)) {
            dataset.recount(boxed);
        } else if (old == null || !Records.overwriteHash(old, value)) {
            put(key, Records.store(key, expireAtOf(old), value), old);
        }
        changes.announce(this, key, event);
    }

    /** Makes a new collection a key's value, whatever it was, with no expiry time. An empty one deletes the key. */
    public void store(Slice key, Value value, Event event) {
        if (value.isExhausted()) {
            delete(key);
        } else {
            put(key, Records.store(key, NO_EXPIRY, value), live(key));
            changes.announce(this, key, event);
        }
    }

    /** Like {@link #lookUpForRead}, for a key that must be a string if it exists. */
    public @Nullable Slice lookUpStringForRead(Slice key) {
        Entry entry = lookUpForRead(key);
        return entry == null ? null : entry.string();
    }

    /** Like {@link #lookUpForWrite}, for a key that must be a string if it exists. */
    public @Nullable Slice lookUpStringForWrite(Slice key) {
        Entry entry = lookUpForWrite(key);
        return entry == null ? null : entry.string();
    }

    /**
     * Makes a key a string, whatever it was.
     *
     * @param expireAt Unix milliseconds, {@link #NO_EXPIRY} or {@link #KEEP_EXPIRY}
     */
    public void putString(Slice key, Slice value, long expireAt, Event event) {
        Object old = live(key);
        if (old != null && event == Event.SET) { // Any other has looked the key up already.
            usage.touch(Records.of(old));
        }
        long oldExpireAt = expireAtOf(old);
        long newExpireAt = expireAt == KEEP_EXPIRY ? oldExpireAt : expireAt;
        boolean sameLayout = (oldExpireAt == NO_EXPIRY) == (newExpireAt == NO_EXPIRY);
        if (old == null || !sameLayout || !overwrite(old, value)) {
            put(key, Records.storeString(key, newExpireAt, value), old);
        } else if (newExpireAt != oldExpireAt) {
            Records.setExpireAt(Records.of(old), newExpireAt);
        }
        if (event == Event.INCRBYFLOAT && dataset.all.get(key) instanceof byte[] record) {
            Records.markFloat(record);
        }
        changes.announce(this, key, event);
        if (expireAt >= 0) {
            changes.announce(this, key, Event.EXPIRE);
        }
    }

    /**
     * Changes a string in place, after making it or lengthening it with zeros as needed.
     *
     * @param firstChanged the editor changes no byte before this one
     * @param editor gets the whole string, and writes to its array; it must not use the database
     * @return the string's new length
     */
    public int editString(Slice key, int firstChanged, int minLength, Consumer<Slice> editor, Event event) {
        Object stored = live(key);
        Slice string = stored == null ? new Slice() : view.point(stored).string();
        if (stored == null || (minLength > string.length() && !(string instanceof LargeString))) {
            byte[] longer = new byte[minLength];
            string.copyTo(longer, 0);
            Object old = stored;
            stored = Records.storeString(key, expireAtOf(old), Slice.owning(longer));
            put(key, stored, old);
            string = view.point(stored).string();
        }
        dataset.preserve(stored);
        if (string instanceof LargeString large) {
            large.prepareEdit(firstChanged, minLength);
            dataset.recount((Records.Boxed) stored);
        } else {
            Records.markEdited((byte[]) stored);
        }
        editor.accept(string);
        changes.announce(this, key, event);
        return string.length();
    }

    /** Writes into a string at an offset, as {@link #editString} does. */
    public int writeString(Slice key, int offset, Slice bytes, Event event) {
        Consumer<Slice> editor = string -> bytes.copyTo(string.array(), string.offset() + offset);
        return editString(key, offset, offset + bytes.length(), editor, event);
    }

    /** Deletes a key, and returns whether it was there. */
    public boolean delete(Slice key) {
        Object stored = live(key);
        if (stored != null) {
            dataset.remove(key, stored);
            changes.announce(this, key, Event.DEL);
        }
        return stored != null;
    }

    /** Gives an existing key an expiry time. One that is not in the future deletes it. */
    public void expire(Slice key, long expireAt) {
        if (isPast(expireAt)) {
            delete(key);
            return;
        }
        Object stored = Objects.requireNonNull(live(key));
        if (Records.expires(Records.of(stored))) {
            dataset.preserve(stored);
            Records.setExpireAt(Records.of(stored), expireAt);
        } else {
            put(key, Records.relabel(stored, key, expireAt), stored);
        }
        changes.announce(this, key, Event.EXPIRE);
    }

    /** Takes a key's expiry time away, and returns whether it had one. */
    public boolean persist(Slice key) {
        Object stored = live(key);
        if (stored == null || !Records.expires(Records.of(stored))) {
            return false;
        }
        put(key, Records.relabel(stored, key, NO_EXPIRY), stored);
        changes.announce(this, key, Event.PERSIST);
        return true;
    }

    /** Moves an existing key, with its expiry time, to another name or database, replacing what is there. */
    public void move(Slice from, Database target, Slice to) {
        Object stored = Objects.requireNonNull(live(from));
        Object moved = Records.relabel(stored, to, expireAtOf(stored));
        target.replace(to, moved);
        Records.setUsage(Records.of(moved), Records.usage(Records.of(stored)));
        dataset.remove(from, stored);
        changes.announce(this, from, equals(target) ? Event.RENAME_FROM : Event.MOVE_FROM);
        changes.announce(target, to, equals(target) ? Event.RENAME_TO : Event.MOVE_TO);
    }

    /** Like {@link #move}, but the key stays here too. */
    public void copy(Slice from, Database target, Slice to) {
        Object stored = Objects.requireNonNull(live(from));
        long expireAt = expireAtOf(stored);
        target.replace(
                to,
                stored instanceof Records.Boxed boxed
                        ? Records.box(to, expireAt, boxed.value.duplicate())
                        : Records.relabel(stored, to, expireAt));
        changes.announce(target, to, Event.COPY_TO);
    }

    /** Stores a string or else a collection that comes from a file or from RESTORE, with what is known of its use. */
    public void restore(
            Slice key,
            @Nullable Slice string,
            @Nullable Value collection,
            long expireAt,
            long idleSeconds,
            long frequency) {
        admit(key, restored(key, string, collection, expireAt, idleSeconds, frequency));
    }

    /** The stored form for {@link #restore}. */
    Object restored(
            Slice key,
            @Nullable Slice string,
            @Nullable Value collection,
            long expireAt,
            long idleSeconds,
            long frequency) {
        Object stored = collection != null
                ? Records.store(key, expireAt, collection)
                : Records.storeString(key, expireAt, Objects.requireNonNull(string));
        usage.start(Records.of(stored), idleSeconds, frequency);
        return stored;
    }

    /** Stores what has been {@link #restored}. */
    void admit(Slice key, Object stored) {
        insert(key, stored, live(key));
        changes.announce(this, key, Event.NEW);
        changes.announce(this, key, Event.RESTORE);
    }

    public @Nullable Slice randomKey() {
        for (int tries = 1; size() > 0; tries++) {
            Slice key = Records.key(Records.of(dataset.all.random()));
            // Expired keys that may not be deleted could be all there is. Then, like Redis, settle for one of them.
            if (live(key) != null || (changes.keepsExpiredKeys() && tries == MAX_RANDOM_TRIES)) {
                return key;
            }
        }
        return null;
    }

    /** Visits every key whose time has not passed. The visitor must not use the database. */
    public void forEach(Consumer<Entry> visitor) {
        dataset.all.forEach(stored -> {
            if (!hasExpired(stored)) {
                visitor.accept(view.point(stored));
            }
        });
    }

    /** One step of SCAN: visits about {@code count} keys, and returns the next cursor. */
    public long scan(long cursor, long count, Consumer<Entry> visitor) {
        List<Object> found = new ArrayList<>();
        long next = dataset.all.scan(cursor, count, found::add);
        for (Object stored : found) {
            if (!deleteIfExpired(stored)) {
                visitor.accept(view.point(stored));
            }
        }
        return next;
    }

    Dataset dataset() {
        return dataset;
    }

    /** Returns the old one. */
    Dataset replaceDataset(Dataset replacement) {
        Dataset old = dataset;
        dataset = replacement;
        view.release();
        return old;
    }

    void evict(Slice key, Object stored) {
        dataset.remove(key, stored);
        statistics.evictedKeys++;
        changes.announce(this, key, Event.EVICTED);
    }

    void releaseView() {
        view.release();
    }

    /** Returns whether the key's time has passed. While expired keys are kept, that is all it does. */
    boolean deleteIfExpired(Object stored) {
        boolean expired = hasExpired(stored);
        if (expired && !changes.keepsExpiredKeys()) {
            deleteExpired(stored);
        }
        return expired;
    }

    private void deleteExpired(Object stored) {
        Slice key = Records.key(Records.of(stored));
        dataset.remove(key, stored);
        statistics.expiredKeys++;
        changes.announce(this, key, Event.EXPIRED);
    }

    /** Only a writable replica can have a hidden key in the way of a new one. */
    private void insert(Slice key, Object stored, @Nullable Object old) {
        Object hidden = old == null && changes.isFollowing() ? dataset.all.get(key) : null;
        if (hidden != null) {
            deleteExpired(hidden);
        }
        dataset.put(key, stored, old);
    }

    private @Nullable Object live(Slice key) {
        Object stored = dataset.all.get(key);
        return stored == null || deleteIfExpired(stored) ? null : stored;
    }

    private boolean hasExpired(Object stored) {
        byte[] record = Records.of(stored);
        return Records.expires(record) && Records.expireAt(record) < now() && !changes.isReplaying();
    }

    private boolean overwrite(Object stored, Slice string) {
        dataset.preserve(stored);
        return Records.overwriteString(stored, string);
    }

    private void put(Slice key, Object stored, @Nullable Object old) {
        insert(key, stored, old);
        if (old == null) {
            usage.start(Records.of(stored), NOT_GIVEN, NOT_GIVEN);
            changes.announce(this, key, Event.NEW);
        } else {
            Records.setUsage(Records.of(stored), Records.usage(Records.of(old)));
        }
    }

    /** Stores a key as a new one, even where it takes the place of another. */
    private void replace(Slice key, Object stored) {
        insert(key, stored, live(key));
        usage.start(Records.of(stored), NOT_GIVEN, NOT_GIVEN);
        changes.announce(this, key, Event.NEW);
    }

    private static long expireAtOf(@Nullable Object stored) {
        return stored == null ? NO_EXPIRY : Records.expireAt(Records.of(stored));
    }
}
