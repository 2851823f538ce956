package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * How to get at the values of one type.
 *
 * @param empty makes a value with no elements
 * @param unpack opens what {@link Value#packed} gave, and must never write to those bytes
 */
public record ValueCodec<V extends Value>(
        Type type, Class<V> valueClass, Function<ValueStore, V> empty, BiFunction<ValueStore, Slice, V> unpack) {}
