package io.aevum.server.internal.lua;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A table: an array for the keys from 1 up, and for the others a list in the order of their arrival with an index over
 * it. Clearing a key leaves its place in the list, so a traversal can go on. Nothing here heeds the metatable.
 */
public final class LuaTable extends LuaObject {
    private static final int OVERHEAD = 56;
    /** A reference, and the box of the number that it may be. */
    private static final int BYTES_PER_SLOT = 20;

    private static final int NOT_FOUND = -1;
    /** A script may take its numeric keys from a client, so their hash is keyed as a string's is. */
    private static final long MULTIPLIER = ThreadLocalRandom.current().nextLong() | 1;

    private static final int[] NO_INDEX = {};

    private final HeapBudget budget;
    private @Nullable Object[] items = Values.NONE;
    private int itemCount;
    /** Keys and values by turns. */
    private @Nullable Object[] pairs = Values.NONE;

    private int pairsUsed;
    /** By open addressing, each key's position in {@link #pairs} plus one. */
    private int[] index = NO_INDEX;

    private @Nullable LuaTable metatable;
    private boolean readOnly;

    LuaTable(HeapBudget budget, int expectedItems) {
        this.budget = budget;
        budget.charge(OVERHEAD);
        reserveItems(expectedItems);
    }

    public @Nullable LuaTable metatable() {
        return metatable;
    }

    public void setMetatable(@Nullable LuaTable metatable) {
        checkWritable();
        this.metatable = metatable;
    }

    public boolean isReadOnly() {
        return readOnly;
    }

    public void setReadOnly(boolean readOnly) {
        this.readOnly = readOnly;
    }

    public @Nullable Object get(int key) {
        if (key > 0 && key <= itemCount) {
            return items[key - 1];
        }
        return pairsUsed == 0 ? null : valueAt(find((double) key));
    }

    public @Nullable Object get(@Nullable Object key) {
        if (key instanceof Double number && number.intValue() == number) {
            return get(number.intValue());
        }
        return key == null ? null : valueAt(find(key));
    }

    /** For setting up: stores a value under a name, and returns this. */
    public LuaTable with(String name, @Nullable Object value) {
        set(LuaString.of(name), value);
        return this;
    }

    /** For setting up: stores a function under a name, and returns this. */
    public LuaTable define(String name, Builtin.Body body) {
        return with(name, new Builtin(body));
    }

    public void set(int key, @Nullable Object value) {
        checkWritable();
        if (key > 0 && key <= itemCount) {
            items[key - 1] = value;
        } else if (key == itemCount + 1 && value != null && pairsUsed == 0) {
            reserveItems(key);
            items[itemCount++] = value;
        } else if (key == itemCount + 1 && value != null) {
            setItems(itemCount, new Object[] {value}, 0, 1);
        } else {
            setPair((double) key, value);
        }
    }

    /** The key must not be nil or NaN. */
    public void set(Object key, @Nullable Object value) {
        if (key instanceof Double number && number.intValue() == number) {
            set(number.intValue(), value);
        } else {
            checkWritable();
            setPair(key, value);
        }
    }

    /** A border: a key that has a value while the next has none. */
    public int length() {
        if (itemCount == 0 || items[itemCount - 1] != null) {
            return itemCount;
        }
        int present = 0;
        int absent = itemCount;
        while (absent - present > 1) {
            int middle = (present + absent) >>> 1;
            if (items[middle - 1] == null) {
                absent = middle;
            } else {
                present = middle;
            }
        }
        return present;
    }

    /** The key and value after a key, or the first after nil. Returns null at the end. */
    public Object @Nullable [] next(@Nullable Object key) {
        int item = key == null
                ? 0
                : key instanceof Double number && number.intValue() == number ? number.intValue() : NOT_FOUND;
        int pair = 0;
        if (key != null && (item <= 0 || item > itemCount)) {
            pair = find(item == 0 ? (Object) 0.0 : key);
            if (pair == NOT_FOUND) {
                throw new LuaError("invalid key to 'next'");
            }
            pair += 2;
            item = itemCount;
        }
        for (; item < itemCount; item++) {
            if (items[item] != null) {
                return new Object[] {item + 1.0, items[item]};
            }
        }
        for (; pair < pairsUsed; pair += 2) {
            if (pairs[pair + 1] != null) {
                return new Object[] {pairs[pair], pairs[pair + 1]};
            }
        }
        return null;
    }

    @Override
    public long footprint() {
        return OVERHEAD + (long) BYTES_PER_SLOT * (items.length + pairs.length) + (long) Integer.BYTES * index.length;
    }

    @Override
    public void forEachReference(Consumer<@Nullable Object> visitor) {
        visitor.accept(metatable);
        Arrays.asList(items).forEach(visitor);
        Arrays.asList(pairs).forEach(visitor);
    }

    /**
     * Stores values, nils among them, after the first {@code before} items. Keys that then join on move to the array.
     */
    void setItems(int before, @Nullable Object[] values, int offset, int count) {
        reserveItems(before + count);
        System.arraycopy(values, offset, items, before, count);
        for (int key = itemCount + 1; pairsUsed > 0 && key <= before + count; key++) {
            setPair((double) key, null);
        }
        itemCount = Math.max(itemCount, before + count);
        while (pairsUsed > 0 && get(itemCount + 1) != null) {
            reserveItems(itemCount + 1);
            items[itemCount] = get(itemCount + 1);
            setPair((double) ++itemCount, null);
        }
    }

    private void checkWritable() {
        if (readOnly) {
            throw new LuaError(Operators.READ_ONLY);
        }
    }

    private void reserveItems(int count) {
        if (count > items.length) {
            int capacity = Math.max(count, items.length * 2);
            budget.charge((long) BYTES_PER_SLOT * capacity);
            items = items.length == 0 ? new Object[capacity] : Arrays.copyOf(items, capacity);
        }
    }

    private @Nullable Object valueAt(int position) {
        return position == NOT_FOUND ? null : pairs[position + 1];
    }

    private void setPair(Object key, @Nullable Object value) {
        int position = find(key);
        if (position != NOT_FOUND) {
            pairs[position + 1] = value;
        } else if (value != null) {
            if (pairsUsed == pairs.length) {
                rebuild();
            }
            append(key, value);
        }
    }

    private int find(Object key) {
        if (pairsUsed == 0) {
            return NOT_FOUND;
        }
        for (int slot = home(key); index[slot] != 0; slot = (slot + 1) & (index.length - 1)) {
            if (key.equals(pairs[index[slot] - 1])) {
                return index[slot] - 1;
            }
        }
        return NOT_FOUND;
    }

    private void append(Object key, Object value) {
        int slot = home(key);
        while (index[slot] != 0) {
            slot = (slot + 1) & (index.length - 1);
        }
        index[slot] = pairsUsed + 1;
        pairs[pairsUsed++] = key;
        pairs[pairsUsed++] = value;
    }

    /** Drops the cleared keys, and leaves room for at least half as many again as stay. */
    private void rebuild() {
        @Nullable Object[] old = pairs;
        int live = 0;
        for (int i = 1; i < old.length; i += 2) {
            live += old[i] == null ? 0 : 1;
        }
        int capacity = Integer.highestOneBit(Math.max(live + live / 2, 2)) * 4;
        budget.charge((long) (BYTES_PER_SLOT + Integer.BYTES) * capacity);
        int[] freshIndex = new int[capacity];
        pairs = new Object[capacity];
        index = freshIndex;
        pairsUsed = 0;
        for (int i = 0; i < old.length; i += 2) {
            Object key = old[i];
            Object value = old[i + 1];
            if (key != null && value != null) {
                append(key, value);
            }
        }
    }

    private int home(Object key) {
        long bits = key instanceof Double number ? Long.reverse(Double.doubleToLongBits(number)) : key.hashCode();
        return (int) ((bits * MULTIPLIER) >>> Long.numberOfLeadingZeros(index.length - 1));
    }
}
