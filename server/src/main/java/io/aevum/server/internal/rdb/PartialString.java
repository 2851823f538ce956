package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueStore;
import java.io.IOException;

/** A long string, read a piece at a time straight into the array that will keep it. */
final class PartialString implements PartialValue {
    private static final int PIECE_BYTES = 64 * 1024;

    private final RdbInput in;
    private final LargeString string;
    private int filled;

    PartialString(RdbInput in, ValueStore store, int length) {
        this.in = in;
        this.string = LargeString.unfilled(store, length);
    }

    @Override
    public Value value() {
        return string;
    }

    @Override
    public boolean isComplete() {
        return filled == string.bytes().length();
    }

    @Override
    public void readNext() throws IOException {
        Slice piece = in.view(Math.min(string.bytes().length() - filled, PIECE_BYTES));
        piece.copyTo(string.bytes().array(), filled);
        filled += piece.length();
    }

    @Override
    public void startAfresh() {
        throw new IllegalStateException("a reader that only checks skips long strings");
    }
}
