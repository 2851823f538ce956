package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.Value;
import org.jspecify.annotations.Nullable;

/** A value that has been read: a string that is good until the next read, or else a collection or a large string. */
public record DecodedValue(@Nullable Slice string, @Nullable Value collection) {
    /** Some versions of Redis could save one, though no key may hold one. */
    boolean isEmptyCollection() {
        return collection != null && collection.isExhausted();
    }
}
