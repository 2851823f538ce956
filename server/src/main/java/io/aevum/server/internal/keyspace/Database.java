package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.hash.Hash;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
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

    private final int index;
    private final ValueStore store;
    private final Records records;
    private final ServerClock clock;
    private final Changes changes;
    private final KeyspaceStatistics statistics;
    private final Entry view;
    private final Usage usage;
    private final AtomicChange atomicChange;
    private final FieldExpiry fieldExpiry;
    private final StringWrites strings;
    private final KeyTransfers transfers;
    private Dataset dataset;

    Database(
            int index,
            Dataset dataset,
            ValueStore store,
            ServerClock clock,
            Changes changes,
            KeyspaceStatistics statistics,
            Usage usage) {
        this.index = index;
        this.dataset = dataset;
        this.store = store;
        this.records = new Records(store);
        this.clock = clock;
        this.changes = changes;
        this.statistics = statistics;
        this.usage = usage;
        this.atomicChange = new AtomicChange(store.allocator().undoLog(), changes);
        this.view = new Entry(store, records, usage);
        this.fieldExpiry = new FieldExpiry(this, records, changes, statistics);
        this.strings = new StringWrites(this, records, changes, usage);
        this.transfers = new KeyTransfers(this, records, changes, usage);
    }

    public StringWrites strings() {
        return strings;
    }

    public KeyTransfers transfers() {
        return transfers;
    }

    public FieldExpiry fieldExpiry() {
        return fieldExpiry;
    }

    /** The number of keys that hold a feature other than {@link StoredFeature#NONE}. */
    public int countHolding(StoredFeature feature) {
        return dataset.features.count(feature);
    }

    public int index() {
        return index;
    }

    /** Where its values live. */
    public ValueStore valueStore() {
        return store;
    }

    /** The number of keys, counting those whose time has passed unnoticed. */
    public int size() {
        return dataset.all.size();
    }

    /** The number of keys with an expiry time. */
    public int expiringSize() {
        return dataset.expiring.size();
    }

    /** The bytes of the table of all keys. */
    public long tableBytes() {
        return dataset.all.slotBytes();
    }

    /** The bytes of the table of the keys with an expiry time. */
    public long expiryTableBytes() {
        return dataset.expiring.slotBytes();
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

    /** Whether anything listens to its changes, and so may ask which fields a change was about. */
    public boolean isObserved() {
        return changes.hasListeners();
    }

    /** The longest that a command may make a string. A replayed command has passed the limit of its own time. */
    public int maxStringLength() {
        return isReplaying() ? Settings.MAX_ARRAY_LENGTH : store.config().maxStringLength();
    }

    /** Looks a key up for a command that reads it, which counts as a hit or a miss. */
    public @Nullable Entry lookUpForRead(Slice key) {
        return usage.countsReads() ? counted(key, lookUpForWrite(key)) : peek(key);
    }

    /** Like {@link #lookUpForRead(Slice)}, for a command that only asks about the key, which does not count as using it. */
    public @Nullable Entry peek(Slice key) {
        long record = live(key);
        return counted(key, record == NONE ? null : view.point(record));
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
        long record = live(key);
        if (record == NONE) {
            return null;
        }
        usage.touch(record);
        return view.point(record);
    }

    /** Says whether look-ups, in every database, count as uses of their keys. CLIENT NO-TOUCH turns that off. */
    public void setCountingUses(boolean counting) {
        usage.setCounting(counting);
    }

    /** Whether the table has the key, even if its time has passed. It changes and counts nothing. */
    public boolean contains(Slice key) {
        return dataset.all.get(key) != NONE;
    }

    /** A key that the running command has just stored. This counts as no use of it. */
    public Entry stored(Slice key) {
        return view.point(existing(key));
    }

    /** The type of a key's value, if it exists. This counts as no use of the key. */
    public @Nullable Type typeOf(Slice key) {
        return typeOfRecord(live(key));
    }

    /** Like {@link #lookUpForRead(Slice)}, for a key that must be a certain collection if it exists. It must not be changed. */
    public <V extends Value> @Nullable V lookUpForRead(Slice key, ValueCodec<V> codec) {
        Entry entry = lookUpForRead(key);
        V value = entry == null ? null : entry.value(codec);
        return entry != null && value instanceof Hash hash && hash.isTimed()
                ? codec.valueClass().cast(fieldExpiry.visiblePart(key, entry.record(), hash))
                : value;
    }

    /** Like {@link #lookUpForRead(Slice, ValueCodec)}, for the commands that take a missing key as an empty collection. */
    public <V extends Value> V lookUpForReadOrEmpty(Slice key, ValueCodec<V> codec) {
        V value = lookUpForRead(key, codec);
        return value == null ? empty(codec) : value;
    }

    /** Starts changes that must be made together or not at all. */
    public AtomicChange beginAtomicChange() {
        return beginAtomicChangeIf(true);
    }

    /** Like {@link #beginAtomicChange}, at no cost to a request with a single step, which is atomic as it is. */
    public AtomicChange beginAtomicChangeIf(boolean hasSeveralSteps) {
        if (hasSeveralSteps) {
            atomicChange.begin();
        }
        return atomicChange;
    }

    /** Opens a collection to be changed. A change must be followed by {@link #commit}. */
    public <V extends Value> @Nullable V lookUpForWrite(Slice key, ValueCodec<V> codec) {
        Entry entry = lookUpForWrite(key);
        if (entry == null) {
            return null;
        }
        V value = entry.value(codec);
        dataset.preserve(key, entry.record());
        if (value.footprint() > 0) {
            changes.countOpening();
        }
        return value;
    }

    /** Like {@link #lookUpForWrite(Slice, ValueCodec)}, with a new collection for a missing key. The key is made by {@link #commit}. */
    public <V extends Value> V lookUpForWriteOrEmpty(Slice key, ValueCodec<V> codec) {
        V value = lookUpForWrite(key, codec);
        return value == null ? empty(codec) : value;
    }

    /** A new collection that belongs to no key yet. */
    public <V extends Value> V empty(ValueCodec<V> codec) {
        return codec.empty().apply(store);
    }

    /**
     * Completes a change to the collection that was opened for a key. If that is now empty, the key is deleted.
     * A small collection is overwritten in place, which ends the views of its elements.
     */
    public void commit(Slice key, Value value, Event event) {
        long old = live(key);
        if (value.isExhausted()) {
            if (old != NONE) {
                dataset.remove(key.keyedHash(), old);
                changes.announce(this, key, event);
                changes.announce(this, key, event == Event.HEXPIRED ? Event.LAST_FIELD_EXPIRED : Event.DEL);
            }
            return;
        }
        if (old == NONE || !value.equals(records.head(old))) {
            Slice packed = value.packed();
            if (old != NONE && packed != null && records.isRightSizeFor(old, packed.length()) && mayOverwrite()) {
                overwrite(key, old, value.type(), packed);
                dataset.features.update(old, value);
            } else {
                moveToNewRecord(key, old, value);
            }
        } else {
            dataset.features.update(old, value);
        }
        changes.announce(this, key, event);
    }

    /** Like {@link #commit(Slice, Value, Event)}, and tells the listeners which fields of a hash have changed. */
    public void commit(Slice key, Hash hash, Event event, List<Slice> fields) {
        changes.setFields(fields);
        try {
            commit(key, hash, event);
        } finally {
            changes.setFields(List.of());
        }
    }

    /** Announces a second event of a change to a hash that has been committed. */
    public void announce(Slice key, Event event, List<Slice> fields) {
        changes.setFields(fields);
        try {
            changes.announce(this, key, event);
        } finally {
            changes.setFields(List.of());
        }
    }

    /** Makes a new collection a key's value, whatever it was, with no expiry time. An empty one deletes the key. */
    public void store(Slice key, Value value, Event event) {
        if (value.isExhausted()) {
            delete(key);
        } else {
            long old = live(key);
            Type oldType = typeOfRecord(old);
            put(key, records.create(dataset.account, key, NO_EXPIRY, value), old);
            announceOverwrite(key, oldType, value.type());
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

    /** Deletes a key, and returns whether it was there. */
    public boolean delete(Slice key) {
        long record = live(key);
        if (record != NONE) {
            dataset.remove(key.keyedHash(), record);
            changes.announce(this, key, Event.DEL);
        }
        return record != NONE;
    }

    /** Gives an existing key an expiry time. One that is not in the future deletes it. */
    public void expire(Slice key, long expireAt) {
        if (isPast(expireAt)) {
            delete(key);
            return;
        }
        long record = existing(key);
        if (records.expires(record)) {
            dataset.preserve(key, record);
            records.setExpireAt(record, expireAt);
        } else {
            put(key, records.relabel(dataset.account, record, key, expireAt), record);
        }
        changes.announce(this, key, Event.EXPIRE);
    }

    /** Takes a key's expiry time away, and returns whether it had one. */
    public boolean persist(Slice key) {
        long record = live(key);
        if (record == NONE || !records.expires(record)) {
            return false;
        }
        put(key, records.relabel(dataset.account, record, key, NO_EXPIRY), record);
        changes.announce(this, key, Event.PERSIST);
        return true;
    }

    public @Nullable Slice randomKey() {
        for (int tries = 1; size() > 0; tries++) {
            Slice key = records.key(dataset.all.random());
            // Expired keys that may not be deleted could be all there is. Then, like Redis, settle for one of them.
            if (live(key) != NONE || (changes.keepsExpiredKeys() && tries == MAX_RANDOM_TRIES)) {
                return key;
            }
        }
        return null;
    }

    /** Visits every key whose time has not passed. The visitor must not use the database. */
    public void forEach(Consumer<Entry> visitor) {
        dataset.all.forEach(record -> {
            if (!hasExpired(record)) {
                visitor.accept(view.point(record));
            }
        });
    }

    /** Sets the one listener. The database must be empty, and must never be swapped or take over another's keys. */
    public void setMembershipListener(MembershipListener listener) {
        dataset.listener = listener;
    }

    /** Visits the name of each key that {@link #size} counts. The visitor must not use the database. */
    public void forEachKey(Consumer<Slice> visitor) {
        dataset.all.forEach(record -> visitor.accept(view.point(record).key()));
    }

    /** One step of SCAN: visits about {@code count} keys, and returns the next cursor. */
    public long scan(long cursor, long count, Consumer<Entry> visitor) {
        LongStream.Builder found = LongStream.builder();
        long next = dataset.all.scan(cursor, count, found);
        for (long record : found.build().toArray()) {
            if (!deleteIfExpired(record)) {
                visitor.accept(view.point(record));
            }
        }
        return next;
    }

    /** Points the database's one view at a record. */
    Entry entryOf(long record) {
        return view.point(record);
    }

    Records records() {
        return records;
    }

    Dataset dataset() {
        return dataset;
    }

    /** Returns the old one. */
    Dataset replaceDataset(Dataset replacement) {
        Dataset old = dataset;
        dataset = replacement;
        if (old.listener != null) {
            replacement.listener = old.listener;
            old.listener.onEmptied();
        }
        view.release();
        return old;
    }

    void evict(long keyedHash, long record) {
        Slice key = records.key(record);
        dataset.remove(keyedHash, record);
        statistics.evictedKeys++;
        changes.announce(this, key, Event.EVICTED);
    }

    void releaseView() {
        view.release();
    }

    /** Returns whether the key's time has passed. While expired keys are kept, that is all it does. */
    boolean deleteIfExpired(long record) {
        boolean expired = hasExpired(record);
        if (expired && !changes.keepsExpiredKeys()) {
            deleteExpired(record);
        }
        return expired;
    }

    /** For a replica: a key may have got an expiry time, from the primary or from a client of its own. */
    void noteNewDeadline(Slice key) {
        if (!changes.isReplaying()) {
            dataset.addLocalDeadline(key);
        } else if (dataset.localDeadlines != null) {
            dataset.localDeadlines.remove(key);
        }
    }

    /** For a replica: looks at some of the {@link LocalDeadlines}, and returns how many it is done with. */
    int expireLocalKeys(int count) {
        return dataset.localDeadlines == null ? 0 : dataset.localDeadlines.sweep(count, this::expireLocalKey);
    }

    /** Returns whether nothing of the key is left to expire. */
    private boolean expireLocalKey(Slice key) {
        long record = dataset.all.get(key);
        if (record == NONE) {
            return true;
        }
        if (hasExpired(record)) {
            deleteExpired(record);
            return true;
        }
        if (records.isTimed(record) && records.nextFieldExpiry(record) < now()) {
            fieldExpiry.deleteBatch(key, record, records.hash(record));
            return false;
        }
        return !records.expires(record) && !records.isTimed(record);
    }

    private void deleteExpired(long record) {
        Slice key = records.key(record);
        dataset.remove(key.keyedHash(), record);
        statistics.expiredKeys++;
        changes.announce(this, key, Event.EXPIRED);
    }

    /** Only a writable replica can have a hidden key in the way of a new one. */
    void insert(Slice key, long record, long old) {
        long hidden = old == NONE && changes.isFollowing() ? dataset.all.get(key) : NONE;
        if (hidden != NONE) {
            deleteExpired(hidden);
        }
        dataset.put(key, record, old);
    }

    long live(Slice key) {
        long record = dataset.all.get(key);
        return record == NONE || deleteIfExpired(record) ? NONE : record;
    }

    private boolean hasExpired(long record) {
        return records.expires(record) && records.expireAt(record) < now() && !changes.isReplaying();
    }

    long existing(Slice key) {
        long record = live(key);
        if (record == NONE) {
            throw new IllegalStateException("the key does not exist");
        }
        return record;
    }

    /** What is overwritten in place cannot be brought back. */
    boolean mayOverwrite() {
        return !store.allocator().undoLog().isRecording();
    }

    void overwrite(Slice key, long record, Type type, Slice payload) {
        dataset.preserve(key, record);
        records.overwrite(record, type, payload);
    }

    /** With no memory for a smaller record, a collection that has shrunk stays in its old one: removing never fails. */
    void moveToNewRecord(Slice key, long old, Value value) {
        long record;
        try {
            record = records.create(dataset.account, key, expireAtOf(old), value);
        } catch (OutOfMemoryError e) {
            Slice packed = value.packed();
            if (old == NONE
                    || packed == null
                    || records.isTimed(old) != Records.isTimed(value)
                    || !records.hasRoomFor(old, packed.length())
                    || !mayOverwrite()) {
                throw e;
            }
            overwrite(key, old, value.type(), packed);
            dataset.features.update(old, value);
            return;
        }
        put(key, record, old);
    }

    void put(Slice key, long record, long old) {
        insert(key, record, old);
        if (old == NONE) {
            usage.start(record, NOT_GIVEN, NOT_GIVEN);
            changes.announce(this, key, Event.NEW);
        } else {
            records.setUsage(record, records.usage(old));
        }
    }

    void announceOverwrite(Slice key, @Nullable Type replaced, Type type) {
        if (replaced != null) {
            changes.announce(this, key, Event.OVERWRITTEN);
            if (replaced != type) {
                changes.announce(this, key, Event.TYPE_CHANGED);
            }
        }
    }

    @Nullable
    Type typeOfRecord(long record) {
        return record == NONE ? null : records.type(record);
    }

    long expireAtOf(long record) {
        return record == NONE ? NO_EXPIRY : records.expireAt(record);
    }
}
