package io.aevum.server.internal.memory;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The sizes that blocks come in: multiples of 4 bytes, with sixteen sizes in each doubling, so that rounding up wastes
 * 3% on average. Each size is then raised as far as it can be without fitting fewer blocks into a page.
 */
final class SizeClasses {
    static final int ALIGNMENT_BITS = 2;

    private static final int ALIGNMENT = 1 << ALIGNMENT_BITS;
    private static final int SMALLEST = 8;
    private static final int SIZES_PER_DOUBLING = 16;
    private static final int LARGEST_IN_TABLE = 2048;

    private final SizeClass[] classes;
    private final int[] sizes;

    /** Finds the class of a short block in one step. */
    private final SizeClass[] table;

    SizeClasses(Layout layout) {
        List<SizeClass> made = new ArrayList<>();
        int size = 0;
        while (size < layout.largestBlock()) {
            int step = Math.max(Integer.highestOneBit(size) / SIZES_PER_DOUBLING, ALIGNMENT);
            int wanted = Math.max((size / step + 1) * step, SMALLEST);
            size = (layout.pageLength() / (layout.pageLength() / wanted)) & -ALIGNMENT;
            made.add(new SizeClass(size, layout.pageLength()));
        }
        classes = made.toArray(new SizeClass[0]);
        sizes = new int[classes.length];
        for (int i = 0; i < classes.length; i++) {
            sizes[i] = classes[i].blockSize;
        }
        table = new SizeClass[Math.min(LARGEST_IN_TABLE, layout.largestBlock()) / ALIGNMENT + 1];
        for (int i = 0; i < table.length; i++) {
            table[i] = search(i * ALIGNMENT);
        }
    }

    List<SizeClass> all() {
        return Arrays.asList(classes);
    }

    /** The size of the largest class, which is at least the layout's largest block. */
    int largest() {
        return sizes[sizes.length - 1];
    }

    /** The smallest class that holds a length, which must not be past the {@link #largest}. */
    SizeClass of(int length) {
        int index = (length + ALIGNMENT - 1) >>> ALIGNMENT_BITS;
        return index < table.length ? table[index] : search(length);
    }

    private SizeClass search(int length) {
        int index = Arrays.binarySearch(sizes, length);
        return classes[index >= 0 ? index : ~index];
    }
}
