package io.aevum.server.internal.structures;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The elements of a {@link HashTable} with their hashes, numbered without gaps and in chunks so that no array is large.
 *
 * <p>They are kept apart from the table's slots for the collector's sake. It must look again at the 512 bytes around
 * each reference that is stored. Scattered over the slots, that cost more than all the rest of an insertion and made
 * for long pauses. Here new references follow one another.
 */
final class Elements<E> {
    private static final int CHUNK_BITS = 10;
    private static final int CHUNK = 1 << CHUNK_BITS;
    private static final int MIN_CAPACITY = 8;

    private @Nullable Object[][] elements = {new Object[MIN_CAPACITY]};
    private int[][] hashes = {new int[MIN_CAPACITY]};
    private int capacity = MIN_CAPACITY;
    private int size;
    private long footprint = measure();

    int size() {
        return size;
    }

    @SuppressWarnings("unchecked") // Only an E is ever stored.
    E get(int number) {
        return (E) Objects.requireNonNull(elements[number >>> CHUNK_BITS][number & (CHUNK - 1)]);
    }

    int hash(int number) {
        return hashes[number >>> CHUNK_BITS][number & (CHUNK - 1)];
    }

    void set(int number, @Nullable E element) {
        elements[number >>> CHUNK_BITS][number & (CHUNK - 1)] = element;
    }

    /** Returns the new element's number. Running out of heap changes nothing. */
    int add(int hash, E element) {
        if (size == capacity) {
            grow();
        }
        set(size, hash, element);
        return size++;
    }

    /** Removes an element, and gives its number to the last one. */
    void remove(int number) {
        size--;
        set(number, hash(size), get(size));
        set(size, null);
    }

    /** Gives memory back, but not so soon that one more element would need it again. */
    void trim() {
        if (capacity > CHUNK && capacity - size > CHUNK + CHUNK / 2) {
            int last = (capacity >>> CHUNK_BITS) - 1;
            elements[last] = elements[0]; // Anything that stays alive will do.
            hashes[last] = hashes[0];
            setCapacity(capacity - CHUNK);
        } else if (capacity <= CHUNK && capacity > MIN_CAPACITY && size < capacity / 4) {
            resizeOnlyChunk(capacity / 2);
        }
    }

    long footprint() {
        return footprint;
    }

    private long measure() {
        int chunkLength = Math.min(capacity, CHUNK);
        long chunkBytes = Footprint.ofArray((long) chunkLength * Footprint.REFERENCE)
                + Footprint.ofArray((long) chunkLength * Integer.BYTES);
        return Footprint.ofObject(2, 16)
                + 2 * Footprint.ofArray((long) elements.length * Footprint.REFERENCE)
                + Math.max(capacity >>> CHUNK_BITS, 1) * chunkBytes;
    }

    private void set(int number, int hash, E element) {
        hashes[number >>> CHUNK_BITS][number & (CHUNK - 1)] = hash;
        set(number, element);
    }

    private void grow() {
        if (capacity < CHUNK) {
            resizeOnlyChunk(capacity * 2);
            return;
        }
        int next = capacity >>> CHUNK_BITS;
        if (next == elements.length) {
            hashes = Arrays.copyOf(hashes, next * 2);
            elements = Arrays.copyOf(elements, next * 2);
        }
        elements[next] = new Object[CHUNK];
        hashes[next] = new int[CHUNK];
        setCapacity(capacity + CHUNK);
    }

    private void resizeOnlyChunk(int newCapacity) {
        int[][] newHashes = {Arrays.copyOf(hashes[0], newCapacity)};
        elements = new Object[][] {Arrays.copyOf(elements[0], newCapacity)};
        hashes = newHashes;
        setCapacity(newCapacity);
    }

    private void setCapacity(int newCapacity) {
        capacity = newCapacity;
        footprint = measure();
    }
}
