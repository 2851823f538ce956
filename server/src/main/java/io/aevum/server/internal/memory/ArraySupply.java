package io.aevum.server.internal.memory;

import java.util.function.BooleanSupplier;

/** The allocator's dealings with the JVM. It counts the arrays in use, keeps them within the limit, and reuses them. */
final class ArraySupply {
    private static final int SPARE_SHARE_OF_LIMIT = 8;
    private static final int SPARE_SHARE_NEAR_LIMIT = 48;

    /** While new arrays are being made, spare ones evidently do not fit, and only this share of those in use stays. */
    private static final int SPARE_SHARE_WHILE_GROWING = 32;

    private static final long SPARE_BYTES_WHILE_GROWING = 16 << 20;

    final SpareArrays spares;

    private final Layout layout;
    private final UndoLog undoLog;
    private BooleanSupplier freeMore = () -> false;
    private long activeBytes;
    private long bytesEverMade;

    ArraySupply(Layout layout, UndoLog undoLog) {
        this.undoLog = undoLog;
        this.layout = layout;
        this.spares = new SpareArrays(layout.limitBytes() / SPARE_SHARE_OF_LIMIT);
    }

    /** The heap taken by the arrays that are in use, which leaves out the spare ones. */
    long activeBytes() {
        return activeBytes;
    }

    long bytesEverMade() {
        return bytesEverMade;
    }

    void onShortage(BooleanSupplier freeMore) {
        this.freeMore = freeMore;
    }

    /** An array of just this length, with anything in it. */
    byte[] takeExactly(int length) {
        makeRoom(length);
        byte[] array = spares.takeExactly(length);
        return counted(array == null ? make(length) : array);
    }

    /** An array of this length or a little more, with anything in it. */
    byte[] takeAtLeast(int length) {
        int rounded = SpareArrays.roundUp(length);
        makeRoom(rounded);
        byte[] array = spares.take(length);
        if (array == null || activeBytes + Footprint.ofArray(array.length) > layout.limitBytes()) {
            array = make(rounded);
        }
        return counted(array);
    }

    /** Counts an array that was made elsewhere. */
    void adopt(byte[] array) {
        makeRoom(array.length);
        counted(array);
    }

    /** Stops counting an array, and leaves it to whoever still refers to it. */
    void disown(byte[] array) {
        activeBytes -= Footprint.ofArray(array.length);
    }

    /** Takes back an array that nothing refers to any more. */
    void give(byte[] array) {
        disown(array);
        if (layout.poisons()) {
            Poison.fill(array, 0, array.length);
        }
        spares.give(array);
    }

    private void makeRoom(int length) {
        long size = Footprint.ofArray(length);
        boolean mayHaveGarbage = true;
        while (mayHaveGarbage && activeBytes + size > comfortableBytes()) {
            mayHaveGarbage = freeMore.getAsBoolean();
        }
        if (activeBytes + size > layout.limitBytes() && !undoLog.isUndoing()) {
            throw new AllocationRefusedError(length);
        }
    }

    private byte[] make(int length) {
        spares.shrinkTo(Math.max(activeBytes / SPARE_SHARE_WHILE_GROWING, SPARE_BYTES_WHILE_GROWING));
        leaveRoomInHeap(Footprint.ofArray(length));
        bytesEverMade += length;
        try {
            return new byte[length];
        } catch (OutOfMemoryError heapIsFull) {
            boolean gained = spares.bytes() > 0;
            while (freeMore.getAsBoolean()) {
                gained = true;
            }
            spares.clear();
            if (!gained) {
                throw new AllocationRefusedError(length);
            }
            return makeOrRefuse(length);
        }
    }

    private static byte[] makeOrRefuse(int length) {
        try {
            return new byte[length];
        } catch (OutOfMemoryError heapIsFull) {
            throw new AllocationRefusedError(length);
        }
    }

    private byte[] counted(byte[] array) {
        activeBytes += Footprint.ofArray(array.length);
        leaveRoomInHeap(0);
        return array;
    }

    /** Others need the heap too, and cannot ask for it. So past this much, garbage is freed and few spares are kept. */
    private long comfortableBytes() {
        return layout.limitBytes() / 5 * 4;
    }

    private void leaveRoomInHeap(long comingBytes) {
        long least = layout.limitBytes() / SPARE_SHARE_NEAR_LIMIT;
        spares.shrinkTo(Math.max(comfortableBytes() - activeBytes - comingBytes, least));
    }
}
