package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.hash.Hash;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;

/**
 * Reads a value in any layout that Redis 2.6 to 8.8 or Valkey up to 9.1 writes. No packed form is kept as it came: each
 * element goes into a structure of ours one by one, so whatever the bytes say, the result is a sound value or an error.
 */
final class ValueReader {
    // A node of a list of listpacks is one large element, or a listpack.
    private static final int PLAIN_NODE = 1;
    private static final int PACKED_NODE = 2;

    // In place of the length of a score's text.
    private static final int NOT_A_NUMBER = 253;
    private static final int POSITIVE_INFINITY = 254;
    private static final int NEGATIVE_INFINITY = 255;

    private final RdbDecoder decoder;
    private final ValueStore store;
    private final boolean isValkey;

    @FunctionalInterface
    private interface Source<T> {
        T next() throws IOException;
    }

    /** Reads an element, or a packed run of them, into a collection. */
    @FunctionalInterface
    private interface Step<V> {
        void readInto(V collection) throws IOException;
    }

    /** A collection whose layout is one step, repeated a known number of times. */
    private final class Repeated<V extends Value> implements PartialValue {
        private final ValueCodec<V> codec;
        private final Step<V> step;
        private V collection;
        private long stepsLeft;

        Repeated(ValueCodec<V> codec, long steps, Step<V> step) {
            this.codec = codec;
            this.step = step;
            this.stepsLeft = steps;
            this.collection = codec.empty().apply(store);
        }

        @Override
        public Value value() {
            return collection;
        }

        @Override
        public boolean isComplete() {
            return stepsLeft == 0;
        }

        @Override
        public void readNext() throws IOException {
            step.readInto(collection);
            stepsLeft--;
        }

        @Override
        public void startAfresh() {
            collection = codec.empty().apply(store);
        }
    }

    ValueReader(RdbDecoder decoder, ValueStore store, int version) {
        this.isValkey = version == RdbFormat.VALKEY_80.version;
        this.decoder = decoder;
        this.store = store;
    }

    /** Reads a whole value. */
    DecodedValue read(int code) throws IOException {
        ForeignData.refuseValue(decoder, code, null);
        if (code == RdbCodes.STRING) {
            return new DecodedValue(decoder.string(), null);
        }
        PartialValue partial = beginCollection(code);
        while (!partial.isComplete()) {
            partial.readNext();
        }
        return new DecodedValue(null, partial.value());
    }

    /** Reads what comes before a collection's elements. */
    PartialValue beginCollection(int code) throws IOException {
        return switch (code) {
            case RdbCodes.LIST -> list(decoder.count(), () -> List.of(decoder.string()));
            case RdbCodes.LIST_ZIPLIST -> list(1, this::ziplist);
            case RdbCodes.LIST_OF_ZIPLISTS -> list(decoder.count(), this::ziplist);
            case RdbCodes.LIST_OF_LISTPACKS -> list(decoder.count(), this::listNode);
            case RdbCodes.SET -> set(decoder.count(), decoder::string);
            case RdbCodes.SET_INTSET -> set(LegacyEncodings.readIntset(decoder.string()));
            case RdbCodes.SET_LISTPACK -> set(listpack());
            case RdbCodes.HASH -> hash(decoder.count(), decoder::lastingString, decoder::string);
            case RdbCodes.HASH_ZIPMAP -> hash(LegacyEncodings.readZipmap(decoder.string()));
            case RdbCodes.HASH_ZIPLIST -> hash(ziplist());
            case RdbCodes.HASH_LISTPACK -> hash(listpack());
            case RdbCodes.EARLY_EXPIRING_HASH ->
                isValkey ? valkeyHash() : expiringHash(ExpiringHashes.NO_EARLIEST_TIME);
            case RdbCodes.EXPIRING_HASH -> expiringHash(decoder.millis());
            case RdbCodes.EARLY_EXPIRING_HASH_LISTPACK, RdbCodes.EXPIRING_HASH_LISTPACK -> packedExpiringHash(code);
            case RdbCodes.ZSET_WITH_TEXT_SCORES -> sortedSet(decoder.count(), decoder::lastingString, this::textScore);
            case RdbCodes.ZSET ->
                sortedSet(
                        decoder.count(),
                        decoder::lastingString,
                        () -> Double.longBitsToDouble(decoder.in.readLittleEndian(Long.BYTES)));
            case RdbCodes.ZSET_ZIPLIST -> sortedSet(ziplist());
            case RdbCodes.ZSET_LISTPACK -> sortedSet(listpack());
            case RdbCodes.STREAM_1, RdbCodes.STREAM_2, RdbCodes.STREAM_3, RdbCodes.STREAM_4, RdbCodes.STREAM_5 ->
                new StreamReader(decoder, store, code);
            default -> throw CorruptDataException.damaged("there is no type of value numbered " + code);
        };
    }

    private List<Slice> ziplist() throws IOException {
        return LegacyEncodings.readZiplist(decoder.string());
    }

    private List<Slice> listpack() throws IOException {
        return Listpack.read(decoder.string());
    }

    private List<Slice> listNode() throws IOException {
        long kind = decoder.length();
        if (kind != PLAIN_NODE && kind != PACKED_NODE) {
            throw CorruptDataException.damaged("a list has a node of kind " + kind);
        }
        return kind == PLAIN_NODE ? List.of(decoder.string()) : listpack();
    }

    private PartialValue list(long nodeCount, Source<List<Slice>> nodes) {
        return new Repeated<>(ListValue.CODEC, nodeCount, list -> {
            for (Slice element : nodes.next()) {
                list.push(ListValue.End.RIGHT, element);
            }
        });
    }

    private PartialValue set(List<Slice> members) {
        return set(members.size(), members.iterator()::next);
    }

    private PartialValue set(long count, Source<Slice> members) {
        return new Repeated<>(SetValue.CODEC, count, set -> requireNew(set.add(members.next())));
    }

    private PartialValue hash(List<Slice> pairs) throws IOException {
        Iterator<Slice> items = pairs.iterator();
        return hash(pairCount(pairs), items::next, items::next);
    }

    private PartialValue hash(long count, Source<Slice> names, Source<Slice> values) {
        return new Repeated<>(Hash.CODEC, count, hash -> requireNew(hash.put(names.next(), values.next())));
    }

    private PartialValue valkeyHash() throws IOException {
        return new Repeated<>(Hash.CODEC, decoder.count(), hash -> ExpiringHashes.readValkeyField(decoder, hash));
    }

    private PartialValue expiringHash(long earliest) throws IOException {
        return new Repeated<>(
                Hash.CODEC, decoder.count(), hash -> ExpiringHashes.readRedisField(decoder, hash, earliest));
    }

    private PartialValue packedExpiringHash(int code) throws IOException {
        if (code == RdbCodes.EXPIRING_HASH_LISTPACK) {
            decoder.millis(); // The earliest time, which the fields repeat.
        }
        return new Repeated<>(Hash.CODEC, 1, hash -> ExpiringHashes.addTriples(hash, listpack()));
    }

    private PartialValue sortedSet(List<Slice> pairs) throws IOException {
        Iterator<Slice> items = pairs.iterator();
        return sortedSet(pairCount(pairs), items::next, () -> Doubles.parseSaturating(items.next()));
    }

    private PartialValue sortedSet(long count, Source<Slice> names, Source<Double> scores) {
        return new Repeated<>(SortedSet.CODEC, count, set -> {
            Slice name = names.next();
            double score = scores.next();
            if (Double.isNaN(score)) {
                throw CorruptDataException.damaged("a score is not a number");
            }
            requireNew(set.put(name, score));
        });
    }

    private double textScore() throws IOException {
        int length = decoder.in.readByte();
        return switch (length) {
            case NOT_A_NUMBER -> Double.NaN;
            case POSITIVE_INFINITY -> Double.POSITIVE_INFINITY;
            case NEGATIVE_INFINITY -> Double.NEGATIVE_INFINITY;
            default -> Doubles.parseSaturating(decoder.in.view(length));
        };
    }

    private static int pairCount(List<Slice> items) throws CorruptDataException {
        if (items.size() % 2 != 0) {
            throw CorruptDataException.damaged("a packed list of pairs has an odd number of items");
        }
        return items.size() / 2;
    }

    private static void requireNew(boolean isNew) throws CorruptDataException {
        if (!isNew) {
            throw CorruptDataException.damaged("a collection has the same member twice");
        }
    }
}
