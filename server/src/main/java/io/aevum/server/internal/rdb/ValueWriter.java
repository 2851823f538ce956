package io.aevum.server.internal.rdb;

import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.hash.Hash;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.stream.StreamValue;

/** Writes a value in the plainest layout for its type, which every Redis reads, and packs as it sees fit. */
final class ValueWriter {
    private ValueWriter() {}

    static int codeOf(Type type) {
        return switch (type) {
            case STRING -> RdbCodes.STRING;
            case LIST -> RdbCodes.LIST;
            case SET -> RdbCodes.SET;
            case ZSET -> RdbCodes.ZSET;
            case HASH -> RdbCodes.HASH;
            case STREAM -> RdbCodes.STREAM_2;
        };
    }

    static void write(RdbEncoder encoder, Entry entry) {
        switch (entry.type()) {
            case STRING -> encoder.string(entry.string());
            case LIST -> {
                ListValue list = entry.value(ListValue.CODEC);
                encoder.length(list.size());
                list.forEach(encoder::string);
            }
            case SET -> {
                SetValue set = entry.value(SetValue.CODEC);
                encoder.length(set.size());
                set.forEach(encoder::string);
            }
            case ZSET -> {
                SortedSet set = entry.value(SortedSet.CODEC);
                encoder.length(set.size());
                set.walk(0, set.size(), false, (name, score) -> {
                    encoder.string(name);
                    encoder.out.writeLittleEndian(Double.doubleToLongBits(score), Long.BYTES);
                });
            }
            case HASH -> {
                Hash hash = entry.value(Hash.CODEC);
                encoder.length(hash.size());
                hash.forEach(field -> {
                    encoder.string(field.name());
                    encoder.string(field.value());
                });
            }
            case STREAM -> new StreamWriter(encoder).write(entry.value(StreamValue.CODEC));
        }
    }
}
