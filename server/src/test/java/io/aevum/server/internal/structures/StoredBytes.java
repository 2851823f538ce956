package io.aevum.server.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;

/** Keeps a packed value as a database does, in the middle of a larger array that nobody may write to. */
public final class StoredBytes {
    private static final int MARGIN = 13;

    private byte[] record = {};
    private byte[] original = {};

    public Slice store(Slice bytes) {
        record = new byte[MARGIN + bytes.length() + MARGIN];
        bytes.copyTo(record, MARGIN);
        original = record.clone();
        return Slice.of(record, MARGIN, bytes.length());
    }

    /** The value as the next command would find it. */
    public <V extends Value> V reopen(V value, ValueCodec<V> codec, ValueStore values) {
        Slice packed = value.packed();
        return packed == null ? value : codec.unpack().apply(values, store(packed));
    }

    public void assertUntouched() {
        assertThat(record).isEqualTo(original);
    }
}
