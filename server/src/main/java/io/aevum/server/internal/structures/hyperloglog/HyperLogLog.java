package io.aevum.server.internal.structures.hyperloglog;

import io.aevum.server.internal.bytes.MurmurHash;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * A string seen as a sketch that estimates how many distinct elements it was given, in Redis's format to the byte.
 *
 * <p>The header is {@code HYLL}, a byte for the form, three unused bytes, and the last estimate as a little-endian long
 * whose sign bit marks it stale. {@link SparseRegisters} or {@link DenseRegisters} follow.
 *
 * <p>A dense sketch is a view, and changes the string that it was opened on. A sparse one is a copy, which stays one if
 * it turns dense. Whatever meets corrupt registers throws Redis's error.
 */
public final class HyperLogLog {
    static final int HEADER_SIZE = 16;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final String MAGIC = "HYLL";
    private static final int FORM_AT = 4;
    private static final int ESTIMATE_AT = 8;
    private static final byte DENSE = 0;
    private static final byte SPARSE = 1;
    private static final int DENSE_LENGTH = HEADER_SIZE + DenseRegisters.SIZE;
    private static final long SEED = 0xadc83b19L;

    private Slice value;
    private @Nullable SparseRegisters sparse;

    private HyperLogLog(Slice value, @Nullable SparseRegisters sparse) {
        this.value = sparse == null ? value.range(0, value.length()) : sparse.value();
        this.sparse = sparse;
    }

    public static HyperLogLog empty() {
        byte[] bytes = new byte[HEADER_SIZE];
        Slice.of(MAGIC).copyTo(bytes, 0);
        bytes[FORM_AT] = SPARSE;
        Slice header = Slice.of(bytes);
        return new HyperLogLog(header, SparseRegisters.empty(header));
    }

    /** Opens a string, which must have a sketch's header. */
    public static HyperLogLog open(Slice string) {
        checkHeader(string);
        return new HyperLogLog(string, string.byteAt(FORM_AT) == SPARSE ? new SparseRegisters(string) : null);
    }

    /** The estimate in the header of a string, which must be a sketch's. It is negative if it is stale. */
    public static long cachedEstimate(Slice string) {
        checkHeader(string);
        return (long) LONGS.get(string.array(), string.offset() + ESTIMATE_AT);
    }

    public static void cacheEstimate(Slice string, long estimate) {
        LONGS.set(string.array(), string.offset() + ESTIMATE_AT, estimate);
    }

    /** Its bytes, until the next change. */
    public Slice value() {
        return value;
    }

    public boolean isDense() {
        return sparse == null;
    }

    /** Whether adding an element would change it. It must be dense. */
    public boolean isChangedBy(Slice element) {
        long hash = MurmurHash.hash(element, SEED);
        return Registers.rankOf(hash) > DenseRegisters.get(value.array(), registersStart(), Registers.indexOf(hash));
    }

    /**
     * Returns whether the element changed a register. The caller then has to {@link #markStale}.
     *
     * @param maxSparseLength it turns dense rather than grow past this
     */
    public boolean add(Slice element, long maxSparseLength) {
        long hash = MurmurHash.hash(element, SEED);
        return raise(Registers.indexOf(hash), Registers.rankOf(hash), maxSparseLength);
    }

    /** Raises each register to its match in a union, as {@link #add} would. */
    public void addAll(Registers union, long maxSparseLength) {
        for (int index = 0; index < Registers.COUNT; index++) {
            if (union.get(index) > 0) {
                raise(index, union.get(index), maxSparseLength);
            }
        }
    }

    /** Marks the estimate in the header as out of date. */
    public void markStale() {
        cacheEstimate(value, cachedEstimate(value) | Long.MIN_VALUE);
    }

    public void mergeInto(Registers union) {
        if (sparse == null) {
            DenseRegisters.mergeInto(union, value.array(), registersStart());
        } else {
            sparse.mergeInto(union);
        }
    }

    public Registers registers() {
        Registers registers = new Registers();
        mergeInto(registers);
        return registers;
    }

    /** Returns whether it was sparse. */
    public boolean makeDense() {
        if (sparse == null) {
            return false;
        }
        Registers registers = registers();
        byte[] dense = new byte[DENSE_LENGTH];
        value.range(0, HEADER_SIZE).copyTo(dense, 0);
        dense[FORM_AT] = DENSE;
        for (int index = 0; index < Registers.COUNT; index++) {
            DenseRegisters.set(dense, HEADER_SIZE, index, registers.get(index));
        }
        value = Slice.of(dense);
        sparse = null;
        return true;
    }

    /** The runs of a sparse sketch in words, or null for a dense one. */
    public @Nullable String describeRuns() {
        return sparse == null ? null : sparse.describe();
    }

    private boolean raise(int index, int rank, long maxSparseLength) {
        if (sparse != null) {
            SparseRegisters.Outcome outcome = sparse.raise(index, rank, maxSparseLength);
            if (outcome != SparseRegisters.Outcome.NEEDS_DENSE_FORM) {
                value = sparse.value();
                return outcome == SparseRegisters.Outcome.RAISED;
            }
            makeDense();
        }
        boolean higher = rank > DenseRegisters.get(value.array(), registersStart(), index);
        if (higher) {
            DenseRegisters.set(value.array(), registersStart(), index, rank);
        }
        return higher;
    }

    private int registersStart() {
        return value.offset() + HEADER_SIZE;
    }

    private static void checkHeader(Slice string) {
        boolean valid = string.length() >= HEADER_SIZE;
        for (int i = 0; valid && i < MAGIC.length(); i++) {
            valid = string.byteAt(i) == MAGIC.charAt(i);
        }
        if (!valid || !hasKnownForm(string)) {
            throw new CommandException("WRONGTYPE Key is not a valid HyperLogLog string value.");
        }
    }

    private static boolean hasKnownForm(Slice string) {
        byte form = string.byteAt(FORM_AT);
        return form == SPARSE || (form == DENSE && string.length() == DENSE_LENGTH);
    }
}
