package io.aevum.server.internal.structures;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import java.util.Arrays;

/**
 * One part of a {@link HashTable}, for the hashes that share their first {@code depth} bits. It is one block of slots:
 *
 * <pre>
 * | walk mark (1 bit), hash (31 bits) | the element's handle (40 bits) |
 * </pre>
 *
 * <p>The slots are sorted by hash, with gaps. A hash's home slot is where its remaining bits would put it if all were
 * spread evenly, and no gap lies between an entry and its home. So a search reads two or three neighbouring slots even
 * when the segment is four fifths full, any capacity will do, and resizing is one pass in order that reads no key.
 */
final class Segment {
    static final int SLOT_BYTES = Integer.BYTES + Binary.HANDLE_BYTES;
    static final int HASH_BITS = Integer.SIZE - 1;

    /** No hash is this. */
    static final int EMPTY = 0;

    /** The bit of a slot's first word that is not part of the hash. */
    static final int MARK = Integer.MIN_VALUE;

    /** Most entries are at most this many slots past their homes. */
    private static final int USUAL_DISPLACEMENT = 4;

    private static final int NOTHING_SOUGHT = -1;
    private static final byte[] NO_SLOTS = {};

    int depth;
    int prefix;
    int size;

    /** Its place in the table's list of segments. */
    int index;

    private long block = Allocator.NONE;
    private byte[] array = NO_SLOTS;
    private int base;
    private int capacity;

    // The last search and its result. The prefetcher and then the command look for the same key, often several times,
    // and each search would mispredict a branch or two. Whatever moves entries forgets it.
    private int soughtHash = NOTHING_SOUGHT;
    private int soughtSlot;

    /** A segment with no slots yet. */
    Segment(int depth, int prefix) {
        this.depth = depth;
        this.prefix = prefix;
    }

    /** The first {@code depth} bits of a hash. */
    static int prefixOf(int hash, int depth) {
        return hash >>> (HASH_BITS - depth);
    }

    int capacity() {
        return capacity;
    }

    /** The first hash past those of this segment, or 0 after the last segment. */
    int endHash() {
        return ((prefix + 1) << (HASH_BITS - depth)) & ~MARK;
    }

    int home(int hash) {
        return (int) ((Integer.toUnsignedLong((hash << 1) << depth) * capacity) >>> Integer.SIZE);
    }

    /** Reads a byte of each cache line that a {@link #seek} usually needs, and returns their sum. */
    int touch(int hash) {
        if (capacity == 0) {
            return 0;
        }
        int home = home(hash);
        return array[base + Math.max(home - 1, 0) * SLOT_BYTES]
                + array[base + Math.min(home + USUAL_DISPLACEMENT, capacity - 1) * SLOT_BYTES];
    }

    /** A slot's hash with its mark. */
    int wordAt(int slot) {
        return Binary.getInt(array, base + slot * SLOT_BYTES);
    }

    int hashAt(int slot) {
        return wordAt(slot) & ~MARK;
    }

    long handleAt(int slot) {
        return Binary.getHandle(array, base + slot * SLOT_BYTES + Integer.BYTES);
    }

    void set(int slot, int word, long handle) {
        Binary.setInt(array, base + slot * SLOT_BYTES, word);
        Binary.setHandle(array, base + slot * SLOT_BYTES + Integer.BYTES, handle);
    }

    /** The slot of the first entry with this hash, or else where one belongs. That may be one past the last slot. */
    int seek(int hash) {
        if (hash != soughtHash) {
            soughtSlot = search(hash);
            soughtHash = hash;
        }
        return soughtSlot;
    }

    /** Adds an entry, moving its neighbours towards the nearest gap on the right, or failing that on the left. */
    void insert(int word, long handle) {
        int slot = seek(word & ~MARK);
        int gap = slot;
        while (gap < capacity && wordAt(gap) != EMPTY) {
            gap++;
        }
        if (gap < capacity) {
            move(slot, slot + 1, gap - slot);
        } else {
            gap = --slot;
            while (wordAt(gap) != EMPTY) {
                gap--;
            }
            move(gap + 1, gap, slot - gap);
        }
        set(slot, word, handle);
        size++;
        soughtHash = NOTHING_SOUGHT;
    }

    /** Removes an entry, and moves back the neighbours that it had kept from their homes. */
    void delete(int slot) {
        int hole = slot;
        while (hole + 1 < capacity && wordAt(hole + 1) != EMPTY && home(hashAt(hole + 1)) <= hole) {
            hole++;
        }
        if (hole > slot) {
            move(slot + 1, slot, hole - slot);
        } else {
            while (hole > 0 && wordAt(hole - 1) != EMPTY && home(hashAt(hole - 1)) >= hole) {
                hole--;
            }
            move(hole, hole + 1, slot - hole);
        }
        Binary.setInt(array, base + hole * SLOT_BYTES, EMPTY);
        size--;
        soughtHash = NOTHING_SOUGHT;
    }

    /** Counts the entries whose hashes have a longer prefix. */
    int countWithPrefix(int otherPrefix, int otherDepth) {
        int count = 0;
        for (int slot = 0; slot < capacity; slot++) {
            count += wordAt(slot) != EMPTY && prefixOf(hashAt(slot), otherDepth) == otherPrefix ? 1 : 0;
        }
        return count;
    }

    /** Gives a segment that has none at least this many empty slots. */
    Segment allocate(Account account, int slots) {
        Allocator allocator = account.allocator();
        block = account.allocate((long) slots * SLOT_BYTES);
        array = allocator.array(block);
        base = Allocator.offset(block);
        capacity = allocator.sizeOf(block) / SLOT_BYTES;
        Arrays.fill(array, base, base + capacity * SLOT_BYTES, (byte) EMPTY);
        soughtHash = NOTHING_SOUGHT;
        return this;
    }

    /**
     * Fills an empty segment with the entries of others that belong in it.
     *
     * @param count how many those are
     * @param sources in the order of their hashes
     */
    Segment fill(int count, Segment... sources) {
        int next = 0;
        for (Segment source : sources) {
            for (int from = 0; from < source.capacity; from++) {
                int hash = source.hashAt(from);
                if (hash != EMPTY && prefixOf(hash, depth) == prefix) {
                    int slot = Math.min(Math.max(home(hash), next), capacity - (count - size));
                    set(slot, source.wordAt(from), source.handleAt(from));
                    next = slot + 1;
                    size++;
                }
            }
        }
        return this;
    }

    /** Frees its own slots, and takes the place of another segment. This object lives on, so it makes no old garbage. */
    void become(Segment other, Account account) {
        free(account);
        depth = other.depth;
        prefix = other.prefix;
        size = other.size;
        block = other.block;
        array = other.array;
        base = other.base;
        capacity = other.capacity;
    }

    void free(Account account) {
        if (block != Allocator.NONE) {
            account.freeNow(block);
        }
        block = Allocator.NONE;
        array = NO_SLOTS;
        capacity = 0;
        size = 0;
        soughtHash = NOTHING_SOUGHT;
    }

    /** Lets compaction move the slots. */
    void relocate(Allocator allocator) {
        if (block != Allocator.NONE) {
            block = allocator.relocate(block);
            array = allocator.array(block);
            base = Allocator.offset(block);
        }
    }

    private int search(int hash) {
        int slot = home(hash);
        while (slot > 0 && hashAt(slot - 1) >= hash) {
            slot--;
        }
        while (slot < capacity && hashAt(slot) != EMPTY && hashAt(slot) < hash) {
            slot++;
        }
        return slot;
    }

    private void move(int from, int to, int count) {
        if (count > 0) {
            System.arraycopy(array, base + from * SLOT_BYTES, array, base + to * SLOT_BYTES, count * SLOT_BYTES);
        }
    }
}
