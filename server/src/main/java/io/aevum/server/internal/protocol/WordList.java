package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Slice;
import java.util.AbstractList;
import java.util.Objects;
import java.util.RandomAccess;

/** A read-only view of some words of a request. It is one small object, where a sublist would be two. */
final class WordList extends AbstractList<Slice> implements RandomAccess {
    private final Slice[] words;
    private final int start;
    private final int size;

    WordList(Slice[] words, int start, int size) {
        this.words = words;
        this.start = start;
        this.size = size;
    }

    @Override
    public Slice get(int index) {
        return words[start + Objects.checkIndex(index, size)];
    }

    @Override
    public int size() {
        return size;
    }
}
