package io.aevum.server.internal.commands.hashes;

import io.aevum.server.internal.bytes.Slice;
import java.util.AbstractList;
import java.util.List;

/** A view of the names in a list of names and values by turns. */
final class FieldNames extends AbstractList<Slice> {
    private final List<Slice> pairs;

    FieldNames(List<Slice> pairs) {
        this.pairs = pairs;
    }

    @Override
    public Slice get(int index) {
        return pairs.get(2 * index);
    }

    @Override
    public int size() {
        return pairs.size() / 2;
    }
}
