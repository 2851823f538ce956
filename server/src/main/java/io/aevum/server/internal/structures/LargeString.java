package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A string that is too long for a page, in an array of its own.
 *
 * <p>Replies send it without a copy, under a {@link Lease}. A write to leased bytes moves the string to
 * another array. An array that is given up while it is leased is never reused: the collector frees it after its readers.
 */
public final class LargeString extends Value {
    /** Small strings double. Large ones grow by an eighth, which wastes less and is still geometric. */
    private static final int DOUBLING_LIMIT = 1024 * 1024;
    /** What a {@link Walk} delivers at a time. */
    private static final int PIECE_BYTES = 64 * 1024;

    private final Contents contents = new Contents();
    private boolean hasArray;
    private @Nullable PieceWalk walk;

    private LargeString(ValueStore store) {
        super(store);
    }

    /** Takes over the string's array if it has one to itself, and else copies it. */
    public static LargeString of(ValueStore store, Slice string) {
        LargeString large = new LargeString(store);
        large.account();
        byte[] own = string.surrender();
        if (own == null) {
            large.moveTo(string.length(), string);
        } else {
            large.account().adoptArray(own);
            large.contents.point(own, 0, string.length());
            large.hasArray = true;
        }
        return large;
    }

    /** A copy of a string, lengthened with zeros. */
    public static LargeString padded(ValueStore store, Slice string, int length) {
        LargeString large = new LargeString(store);
        large.moveTo(length, string);
        large.prepareEdit(0, length);
        return large;
    }

    /** A string with anything in it, for the caller to fill. */
    public static LargeString unfilled(ValueStore store, int length) {
        LargeString large = new LargeString(store);
        large.moveTo(length, new Slice());
        large.contents.point(large.contents.array(), 0, length);
        return large;
    }

    /** A view that follows the string as it changes. */
    public Slice bytes() {
        return contents;
    }

    /** Starts a walk whose runs each have one element: the next piece of the string. */
    public Walk beginWalk(Runs.Receiver<Slice> receiver) {
        walk = new PieceWalk(receiver);
        return walk;
    }

    /**
     * Makes the bytes from {@code offset} up to {@code minLength} safe to write to, and lengthens it with zeros if it is
     * too short. A {@code minLength} of 0 stands for its whole length.
     */
    public void prepareEdit(int offset, int minLength) {
        int length = contents.length();
        if (walk != null) {
            walk.beforeChange(offset, minLength == 0 ? length : minLength);
        }
        int newLength = Math.max(length, minLength);
        if (newLength > contents.array().length) {
            long spare = Math.max(Math.min(newLength, DOUBLING_LIMIT), newLength / 8);
            moveTo((int) Math.min(newLength + spare, Settings.MAX_ARRAY_LENGTH), contents);
        } else if (contents.isLeased() && offset < length) {
            moveTo(contents.array().length, contents);
        }
        Arrays.fill(contents.array(), length, newLength, (byte) 0);
        contents.point(contents.array(), 0, newLength);
    }

    @Override
    public Type type() {
        return Type.STRING;
    }

    @Override
    public String encoding() {
        return "raw";
    }

    @Override
    public LargeString duplicate() {
        return of(store(), contents);
    }

    @Override
    public long compact(long cursor) {
        return COMPACTION_START;
    }

    @Override
    protected boolean freeSomeBlocks() {
        if (contents.isLeased()) {
            account().disownArray(contents.array());
        } else if (hasArray) {
            account().freeArrayNow(contents.array());
        }
        contents.clear();
        return true;
    }

    private void moveTo(int capacity, Slice string) {
        byte[] target = account().takeArray(capacity);
        string.copyTo(target, 0);
        if (contents.isLeased()) {
            account().disownArray(contents.array());
        } else if (hasArray) {
            account().freeArray(contents.array());
        }
        contents.point(target, 0, string.length());
        contents.readers = null;
        hasArray = true;
    }

    private final class PieceWalk implements Walk {
        private final Runs.Receiver<Slice> receiver;
        private final int length = contents.length();
        private final int pieces = (length - 1) / PIECE_BYTES + 1;
        private final BitSet delivered = new BitSet(pieces);

        PieceWalk(Runs.Receiver<Slice> receiver) {
            this.receiver = receiver;
        }

        @Override
        public boolean advance() {
            int next = delivered.nextClearBit(0);
            deliver(next);
            walk = next >= pieces - 1 ? null : this;
            return walk == null;
        }

        void beforeChange(int from, int to) {
            for (int piece = from / PIECE_BYTES; piece <= (Math.min(to, length) - 1) / PIECE_BYTES; piece++) {
                deliver(piece);
            }
        }

        private void deliver(int piece) {
            if (piece < pieces && !delivered.get(piece)) {
                int start = piece * PIECE_BYTES;
                Supplier<List<Slice>> run =
                        () -> List.of(Slice.of(contents.array(), start, Math.min(length - start, PIECE_BYTES)));
                receiver.accept(piece, run);
                delivered.set(piece);
            }
        }
    }

    /** Counts the leases on one array. */
    private static final class Readers implements Lease {
        private long count;

        @Override
        public void release() {
            count--;
        }
    }

    private static final class Contents extends Slice {
        private @Nullable Readers readers;

        boolean isLeased() {
            return readers != null && readers.count > 0;
        }

        @Override
        public Lease lease() {
            readers = readers == null ? new Readers() : readers;
            readers.count++;
            return readers;
        }
    }
}
