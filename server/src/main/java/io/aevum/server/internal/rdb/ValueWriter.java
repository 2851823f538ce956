package io.aevum.server.internal.rdb;

import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.hash.Hash;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.util.function.BiConsumer;

/** Writes a value in the plainest layout for its type, which every Redis reads, and packs as it sees fit. */
final class ValueWriter {
    private ValueWriter() {}

    static int codeOf(Entry entry, RdbFormat format) {
        return switch (entry.type()) {
            case STRING -> RdbCodes.STRING;
            case LIST -> RdbCodes.LIST;
            case SET -> RdbCodes.SET;
            case ZSET -> RdbCodes.ZSET;
            case HASH -> entry.feature() == StoredFeature.NONE ? RdbCodes.HASH : ExpiringHashes.codeIn(format);
            case STREAM -> StreamWriter.codeOf(entry.feature(), format);
        };
    }

    /** Writes a hash in the layout {@link RdbCodes#HASH}, which leaves out the times of its fields. */
    static void writeWithoutTimes(RdbEncoder encoder, Hash hash) {
        describe(new ValueOutput.AtOnce(encoder), hash, ValueWriter::writeField);
    }

    /** Writes a whole value. */
    static void write(RdbEncoder encoder, Entry entry) {
        if (entry.type() == Type.STRING) {
            encoder.string(entry.string());
        } else {
            describeCollection(new ValueOutput.AtOnce(encoder), entry);
        }
    }

    static void describeCollection(ValueOutput out, Entry entry) {
        switch (entry.type()) {
            case LIST -> describe(out, entry.value(ListValue.CODEC));
            case SET -> describe(out, entry.value(SetValue.CODEC), RdbEncoder::string);
            case ZSET -> describe(out, entry.value(SortedSet.CODEC), ValueWriter::writeScored);
            case HASH -> describe(out, entry.value(Hash.CODEC));
            case STREAM -> StreamWriter.describe(out, entry.value(StreamValue.CODEC));
            case STRING -> throw new IllegalArgumentException("a string is no collection");
        }
    }

    private static void describe(ValueOutput out, ListValue list) {
        out.fixed(encoder -> encoder.length(list.size()));
        if (list.packed() != null) {
            out.fixed(encoder -> list.forEach(encoder::string));
        } else {
            out.runs(list.runs(), (encoder, elements) -> elements.forEach(encoder::string));
        }
    }

    private static void describe(ValueOutput out, Hash hash) {
        if (hash.feature() == StoredFeature.NONE) {
            describe(out, hash, ValueWriter::writeField);
        } else {
            ExpiringHashes.describe(out, hash);
        }
    }

    private static <M> void describe(ValueOutput out, Members<M> members, BiConsumer<RdbEncoder, M> layout) {
        out.fixed(encoder -> encoder.length(members.size()));
        out.members(members, layout);
    }

    private static void writeScored(RdbEncoder encoder, SortedSet.Member member) {
        encoder.string(member.name());
        encoder.out.writeLittleEndian(Double.doubleToLongBits(member.score()), Long.BYTES);
    }

    private static void writeField(RdbEncoder encoder, Hash.Field field) {
        encoder.string(field.name());
        encoder.string(field.value());
    }
}
