package io.aevum.server.internal.structures.hyperloglog;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import java.util.Arrays;
import java.util.StringJoiner;

/**
 * The sparse form of a {@link HyperLogLog}'s registers: runs of equal ones, with every number stored less one.
 *
 * <pre>
 * 00nnnnnn           up to 64 empty registers
 * 01nnnnnn nnnnnnnn  up to 16,384 empty registers
 * 1rrrrrnn           up to 4 registers of a rank up to 32
 * </pre>
 *
 * <p>It works on a copy of the whole value. Clients can store any bytes, so no run is trusted to be in range.
 */
final class SparseRegisters {
    /** What came of an attempt to raise a register. */
    enum Outcome {
        UNCHANGED,
        RAISED,
        NEEDS_DENSE_FORM
    }

    private static final int START = HyperLogLog.HEADER_SIZE;
    /** Even with two bytes to a register, a sound value is no longer. */
    private static final int MAX_SOUND_LENGTH = START + 2 * Registers.COUNT;

    private static final int RANKED = 0x80;
    private static final int LONG_GAP = 0x40;
    private static final int MAX_SHORT_GAP = 64;
    private static final int MAX_RANKED_RUN = 4;
    private static final int MAX_RANK = 32;
    /** Redis looks no further for runs to join, and the bytes show it. */
    private static final int JOIN_STEPS = 5;

    private static final int SPARE_BYTES = 16;

    private byte[] bytes;
    private int end;

    SparseRegisters(Slice value) {
        if (value.length() > MAX_SOUND_LENGTH) {
            throw corrupt();
        }
        end = value.length();
        bytes = new byte[end + SPARE_BYTES];
        value.copyTo(bytes, 0);
    }

    /** Empty registers after a header. */
    static SparseRegisters empty(Slice header) {
        SparseRegisters registers = new SparseRegisters(header);
        registers.end = registers.write(START, 0, Registers.COUNT);
        return registers;
    }

    /** The whole value, header included, until the next change. */
    Slice value() {
        return Slice.of(bytes, 0, end);
    }

    /** Raises a register to a rank, unless that would make the value longer than it may be. */
    Outcome raise(int index, int rank, long maxLength) {
        if (rank > MAX_RANK) {
            return Outcome.NEEDS_DENSE_FORM;
        }
        int previous = START;
        int at = START;
        int before = index;
        while (at < end && before >= countAt(at)) {
            before -= countAt(at);
            previous = at;
            at = next(at);
        }
        if (at == end) {
            throw corrupt();
        }
        int oldRank = rankAt(at);
        if (rank <= oldRank) {
            return Outcome.UNCHANGED;
        }
        int after = countAt(at) - before - 1;
        int oldSize = next(at) - at;
        int newSize = sizeOf(before) + 1 + sizeOf(after);
        if (newSize > oldSize && end + newSize - oldSize > maxLength) {
            return Outcome.NEEDS_DENSE_FORM;
        }
        resize(at, oldSize, newSize);
        at = write(at, oldRank, before);
        at = write(at, rank, 1);
        write(at, oldRank, after);
        joinRunsFrom(previous);
        return Outcome.RAISED;
    }

    void mergeInto(Registers target) {
        int index = 0;
        for (int at = START; at < end; at = next(at)) {
            int rank = rankAt(at);
            int runEnd = index + countAt(at);
            if (runEnd > Registers.COUNT) {
                throw corrupt();
            }
            for (; rank > 0 && index < runEnd; index++) {
                target.raise(index, rank);
            }
            index = runEnd;
        }
        if (index < Registers.COUNT) {
            throw corrupt();
        }
    }

    /** The runs, in the notation of PFDEBUG DECODE. */
    String describe() {
        StringJoiner runs = new StringJoiner(" ");
        for (int at = START; at < end; at = next(at)) {
            String kind = rankAt(at) > 0 ? "v:" + rankAt(at) + "," : isLongGap(at) ? "Z:" : "z:";
            runs.add(kind + countAt(at));
        }
        return runs.toString();
    }

    private void joinRunsFrom(int first) {
        int at = first;
        for (int step = 0; step < JOIN_STEPS && next(at) < end; step++) {
            int rank = rankAt(at);
            int count = countAt(at) + countAt(next(at));
            if (rank > 0 && rank == rankAt(next(at)) && count <= MAX_RANKED_RUN) {
                resize(at, 2, 1);
                write(at, rank, count);
            } else {
                at = next(at);
            }
        }
    }

    private void resize(int at, int oldSize, int newSize) {
        int newEnd = end + newSize - oldSize;
        if (newEnd > bytes.length) {
            bytes = Arrays.copyOf(bytes, newEnd * 2);
        }
        System.arraycopy(bytes, at + oldSize, bytes, at + newSize, end - at - oldSize);
        end = newEnd;
    }

    /** Writes a run, which may be of no registers, and returns where it ends. */
    private int write(int at, int rank, int count) {
        if (count > MAX_SHORT_GAP) {
            bytes[at] = (byte) (LONG_GAP | ((count - 1) >>> 8));
            bytes[at + 1] = (byte) (count - 1);
        } else if (count > 0) {
            bytes[at] = (byte) (rank == 0 ? count - 1 : RANKED | ((rank - 1) << 2) | (count - 1));
        }
        return at + sizeOf(count);
    }

    private static int sizeOf(int count) {
        return count > MAX_SHORT_GAP ? 2 : Math.min(count, 1);
    }

    private boolean isLongGap(int at) {
        return (bytes[at] & (RANKED | LONG_GAP)) == LONG_GAP;
    }

    private int next(int at) {
        return isLongGap(at) && at + 1 < end ? at + 2 : at + 1;
    }

    private int rankAt(int at) {
        return (bytes[at] & RANKED) == 0 ? 0 : ((bytes[at] >> 2) & (MAX_RANK - 1)) + 1;
    }

    private int countAt(int at) {
        int first = bytes[at];
        if (isLongGap(at)) {
            return (((first & ~LONG_GAP) << 8) | (at + 1 < end ? bytes[at + 1] & 0xff : 0)) + 1;
        }
        return ((first & RANKED) == 0 ? first : first & (MAX_RANKED_RUN - 1)) + 1;
    }

    private static CommandException corrupt() {
        return new CommandException("INVALIDOBJ Corrupted HLL object detected");
    }
}
