package io.aevum.server.internal.memory;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Hands out blocks of bytes, each named by a numeric handle, from long-lived pages. The collector sees only the pages,
 * so storing and deleting data makes no work for it. One thread may use an allocator. Blocks are taken and freed
 * through an {@link Account}, in constant time.
 *
 * <p>A new block holds whatever was there before. An allocation that fails throws an {@link OutOfMemoryError} and
 * leaves no trace. Freeing never fails.
 */
public final class Allocator {
    /** No block has this handle. */
    public static final long NONE = 0;

    private static final int INITIAL_DEFERRED = 64;
    private static final int RETAINED_DEFERRED = 4096;

    /** How full one size class is. */
    public record ClassUsage(int blockSize, int pages, long pageBytes, long usedBlocks) {}

    private final Layout layout;
    private final UndoLog undoLog = new UndoLog();
    private final SizeClasses classes;
    private final PageTable pages = new PageTable();
    private final ArraySupply supply;
    private final Set<Page> evacuating = new HashSet<>();
    private final List<byte[]> deferredArrays = new ArrayList<>();
    private long[] deferred = new long[INITIAL_DEFERRED];
    private int deferredCount;
    private long allocatedBytes;
    private long blockCount;
    private long movedBlocks;
    private @Nullable LongPredicate refusal;

    public Allocator(Layout layout) {
        this.layout = layout;
        this.classes = new SizeClasses(layout);
        this.supply = new ArraySupply(layout, undoLog);
    }

    public Layout layout() {
        return layout;
    }

    public UndoLog undoLog() {
        return undoLog;
    }

    /** The array that a block lies in. */
    public byte[] array(long handle) {
        return pages.array(handle);
    }

    /** Where a block starts in its {@link #array}. */
    public static int offset(long handle) {
        return PageTable.offset(handle);
    }

    /** The length of a block, which is at least what was asked for. All of it may be used. */
    public int sizeOf(long handle) {
        return pages.page(handle).blockSize;
    }

    /** Whether a block holds a length, and a new block for that length would be no smaller. */
    public boolean isRightSize(long handle, int length) {
        Page page = pages.page(handle);
        return length > classes.largest()
                ? SpareArrays.suits(page.blockSize, length)
                : classes.of(length) == page.sizeClass;
    }

    /** Names what to call at the limit. It frees some garbage, and says whether there was any. */
    public void onShortage(BooleanSupplier freeMore) {
        supply.onShortage(freeMore);
    }

    /** For tests: refuses each allocation whose length the predicate accepts. Null ends that. */
    public void refuseWhen(@Nullable LongPredicate lengths) {
        refusal = lengths;
    }

    /** Makes the blocks and arrays that were freed with a delay available again. No view of them may remain. */
    public void releaseDeferred() {
        if (deferredCount > 0) {
            while (deferredCount > 0) {
                release(deferred[--deferredCount]);
            }
            if (deferred.length > RETAINED_DEFERRED) {
                deferred = new long[INITIAL_DEFERRED];
            }
        }
        while (!deferredArrays.isEmpty()) {
            supply.give(deferredArrays.remove(deferredArrays.size() - 1));
        }
    }

    /** Overwrites bytes that nobody should read any more, if this allocator poisons. */
    public void poison(byte[] array, int from, int to) {
        if (layout.poisons()) {
            Poison.fill(array, from, to);
        }
    }

    /** The bytes of all blocks and arrays in use. */
    public long allocatedBytes() {
        return allocatedBytes;
    }

    /** The number of blocks and arrays in use. */
    public long blockCount() {
        return blockCount;
    }

    /** The heap taken by the pages and arrays in use, their free blocks included. */
    public long activeBytes() {
        return supply.activeBytes();
    }

    /** The bytes of all the arrays that it has ever asked the JVM for. A change means that it has grown. */
    public long bytesEverMade() {
        return supply.bytesEverMade();
    }

    /** The number of blocks that compaction has moved. */
    public long movedBlocks() {
        return movedBlocks;
    }

    public SpareArrays spares() {
        return supply.spares;
    }

    /** The size classes that have pages. */
    public List<ClassUsage> classUsage() {
        return classes.all().stream()
                .filter(sizeClass -> sizeClass.pages > 0)
                .map(each -> new ClassUsage(each.blockSize, each.pages, each.pageBytes, each.usedBlocks))
                .toList();
    }

    /** To be called once a second. It gives the JVM back the pages and arrays that have lain unused for a while. */
    public void trim() {
        dropEmptyPages();
        supply.spares.trim();
    }

    /** Gives the JVM back every page and array that is not in use. */
    public void purge() {
        dropEmptyPages();
        supply.spares.clear();
    }

    /** Lets go of every page at once, whatever it holds. Nothing may use the allocator afterwards. */
    public void close() {
        classes.all().forEach(SizeClass::forgetPages);
        pages.clear();
        evacuating.clear();
        deferredArrays.clear();
        deferredCount = 0;
        supply.spares.clear();
    }

    /** About how many bytes of pages a compaction would free. */
    public long compactableBytes() {
        long bytes = 0;
        for (SizeClass sizeClass : classes.all()) {
            bytes += sizeClass.compactableBytes();
        }
        return bytes;
    }

    /**
     * Starts a compaction by choosing the sparse pages to empty. The allocator does not know who refers to a block, so
     * the owners must now offer theirs to {@link #relocate}, and then call {@link #endEvacuation}.
     */
    public void beginEvacuation() {
        for (SizeClass sizeClass : classes.all()) {
            for (Page page : sizeClass.pagesToEvacuate()) {
                evacuating.add(page);
                sizeClass.unlink(page);
                page.evacuating = true;
                if (page.used == 0) {
                    drop(sizeClass, page);
                }
            }
        }
    }

    /** Whether a page that was chosen to be emptied still has blocks. */
    public boolean isEvacuating() {
        return !evacuating.isEmpty();
    }

    /**
     * Moves a block if its page is being emptied and there is room elsewhere. The old block is free at once, so no view
     * of it may remain.
     *
     * @return its handle from now on
     */
    public long relocate(long handle) {
        Page page = pages.page(handle);
        if (!page.evacuating) {
            return handle;
        }
        long moved;
        try {
            moved = allocate(page.blockSize);
        } catch (OutOfMemoryError noRoom) {
            return handle;
        }
        System.arraycopy(page.array, offset(handle), array(moved), offset(moved), page.blockSize);
        free(handle, false);
        movedBlocks++;
        return moved;
    }

    /** Puts the pages that could not be emptied back into use. */
    public void endEvacuation() {
        for (Page page : evacuating) {
            page.evacuating = false;
            Objects.requireNonNull(page.sizeClass).link(page);
        }
        evacuating.clear();
    }

    /** What a block takes on the heap. */
    long footprintOf(long handle) {
        Page page = pages.page(handle);
        return page.sizeClass == null ? Footprint.ofArray(page.blockSize) + Footprint.PAGE : page.blockSize;
    }

    long allocate(int length) {
        checkRefusal(length);
        if (length > classes.largest()) {
            return allocateLarge(length);
        }
        SizeClass sizeClass = classes.of(length);
        Page page = sizeClass.firstWithRoom();
        if (page == null) {
            // A spare small page would otherwise end as garbage that only a marking cycle finds.
            int small = sizeClass.smallPageLength();
            page = addPage(
                    supply.takeExactly(supply.spares.has(small) ? small : sizeClass.nextPageLength()), sizeClass);
            sizeClass.add(page);
        }
        long handle = take(page);
        if (page.isFull()) {
            sizeClass.unlink(page);
        }
        sizeClass.usedBlocks++;
        allocatedBytes += page.blockSize;
        return handle;
    }

    /** Returns what the block took on the heap. A deferred block keeps its bytes until {@link #releaseDeferred}. */
    long free(long handle, boolean isDeferred) {
        Page page = pages.page(handle);
        if (page.blocksInUse != null) {
            Poison.checkFree(page, page.blocksInUse, offset(handle));
        }
        long bytes = footprintOf(handle);
        allocatedBytes -= bytes;
        blockCount--;
        if (!isDeferred) {
            release(handle);
        } else if (deferredCount < deferred.length || growDeferred()) {
            deferred[deferredCount++] = handle;
        }
        return bytes;
    }

    /** Undoes a deferred {@link #free}, and returns what the block takes on the heap. The latest is found first. */
    long revive(long handle) {
        for (int i = deferredCount - 1; i >= 0; i--) {
            if (deferred[i] == handle) {
                deferred[i] = deferred[--deferredCount];
                break;
            }
        }
        Page page = pages.page(handle);
        if (page.blocksInUse != null) {
            page.blocksInUse.set(offset(handle) / page.blockSize);
        }
        allocatedBytes += footprintOf(handle);
        blockCount++;
        return footprintOf(handle);
    }

    byte[] takeArray(int length) {
        checkRefusal(length);
        byte[] array = supply.takeAtLeast(length);
        count(array, 1);
        return array;
    }

    void adoptArray(byte[] array) {
        checkRefusal(array.length);
        supply.adopt(array);
        count(array, 1);
    }

    void freeArray(byte[] array, boolean isDeferred) {
        count(array, -1);
        if (!isDeferred) {
            supply.give(array);
            return;
        }
        try {
            deferredArrays.add(array);
        } catch (OutOfMemoryError e) {
            supply.disown(array);
        }
    }

    void disownArray(byte[] array) {
        count(array, -1);
        supply.disown(array);
    }

    private void count(byte[] array, int change) {
        allocatedBytes += change * Footprint.ofArray(array.length);
        blockCount += change;
    }

    private void checkRefusal(int length) {
        if (refusal != null && !undoLog.isUndoing() && refusal.test(length)) {
            throw new AllocationRefusedError(length);
        }
    }

    private long allocateLarge(int length) {
        long handle = take(addPage(supply.takeAtLeast(length), null));
        allocatedBytes += footprintOf(handle);
        return handle;
    }

    private long take(Page page) {
        boolean wasFreed = page.hasFreedBlock();
        int offset = page.take();
        if (page.blocksInUse != null) {
            Poison.afterTake(page, page.blocksInUse, offset, wasFreed);
        }
        blockCount++;
        return PageTable.handle(page, offset);
    }

    private Page addPage(byte[] array, @Nullable SizeClass sizeClass) {
        try {
            return pages.add(array, sizeClass, layout.poisons());
        } catch (OutOfMemoryError e) {
            supply.disown(array);
            throw e;
        }
    }

    /** With no heap left even for this list, the block is never reused. That wastes it, but harms no data. */
    private boolean growDeferred() {
        try {
            deferred = Arrays.copyOf(deferred, 2 * deferred.length);
            return true;
        } catch (OutOfMemoryError e) {
            return false;
        }
    }

    private void release(long handle) {
        Page page = pages.page(handle);
        SizeClass sizeClass = page.sizeClass;
        if (sizeClass == null) {
            supply.give(pages.remove(page));
            return;
        }
        if (page.isFull()) {
            sizeClass.link(page);
        }
        poison(page.array, offset(handle), offset(handle) + page.blockSize);
        page.give(offset(handle));
        sizeClass.usedBlocks--;
        // A class keeps its last page with room, or a key that comes and goes would make a page each time.
        if (page.used == 0 && (page.evacuating || page.previous != null || page.next != null)) {
            drop(sizeClass, page);
        }
    }

    private void dropEmptyPages() {
        for (SizeClass sizeClass : classes.all()) {
            Page page = sizeClass.firstWithRoom();
            while (page != null) {
                Page next = page.next;
                if (page.used == 0) {
                    drop(sizeClass, page);
                }
                page = next;
            }
        }
    }

    private void drop(SizeClass sizeClass, Page page) {
        if (page.evacuating) {
            evacuating.remove(page);
        } else {
            sizeClass.unlink(page);
        }
        sizeClass.remove(page);
        supply.give(pages.remove(page));
    }
}
