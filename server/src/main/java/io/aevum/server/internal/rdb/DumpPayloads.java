package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.Crc64;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.hash.Hash;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** What DUMP gives and RESTORE takes: a type, a value, the format's version, and the checksum of those. */
public final class DumpPayloads {
    private static final int FOOTER = Short.BYTES + Long.BYTES;

    private DumpPayloads() {}

    public static Slice of(Entry entry, Config config) {
        RdbOutput out = new RdbOutput();
        RdbFormat format = RdbFormat.holding(entry.feature());
        out.write(ValueWriter.codeOf(entry, format));
        ValueWriter.write(new RdbEncoder(out, format, config.get(Settings.RDBCOMPRESSION)), entry);
        return seal(out, format);
    }

    /** A payload of a hash without the times of its fields, which both Redis and Valkey take. */
    public static Slice withoutTimes(Hash hash, Config config) {
        RdbOutput out = new RdbOutput();
        out.write(RdbCodes.HASH);
        ValueWriter.writeWithoutTimes(new RdbEncoder(out, RdbFormat.RDB_10, config.get(Settings.RDBCOMPRESSION)), hash);
        return seal(out, RdbFormat.RDB_10);
    }

    /** Whether an intact payload has a version that every replica takes. */
    public static boolean isPortable(Slice payload) {
        return version(payload) <= RdbFormat.RDB_10.version;
    }

    /** What FUNCTION DUMP gives. */
    public static Slice ofLibraries(List<Slice> sources) {
        RdbOutput out = new RdbOutput();
        sources.forEach(new RdbEncoder(out, RdbFormat.RDB_10, true)::library);
        return seal(out, RdbFormat.RDB_10);
    }

    /** The sources in an intact payload. */
    public static List<Slice> readLibraries(Slice payload) throws IOException {
        RdbDecoder decoder = new RdbDecoder(new RdbInput(payload.range(0, payload.length() - FOOTER)));
        List<Slice> sources = new ArrayList<>();
        while (decoder.in.remaining() > 0) {
            if (decoder.in.readByte() != RdbCodes.FUNCTION_LIBRARY) {
                throw CorruptDataException.damaged("it holds something other than libraries");
            }
            sources.add(decoder.lastingString());
        }
        return sources;
    }

    private static Slice seal(RdbOutput out, RdbFormat format) {
        out.writeLittleEndian(format.version, Short.BYTES);
        out.writeLittleEndian(0, Long.BYTES);
        Slice payload = out.join();
        view(payload).putLong(payload.length() - Long.BYTES, checksum(payload));
        return payload;
    }

    /** Whether its version is known and its checksum right. */
    public static boolean isIntact(Slice payload) {
        return payload.length() >= FOOTER
                && RdbFormat.isReadable(version(payload))
                && view(payload).getLong(payload.length() - Long.BYTES) == checksum(payload);
    }

    /** Reads the value of an intact payload, which anyone may have made up. */
    public static DecodedValue read(Slice payload, ValueStore store) throws IOException {
        RdbInput in = new RdbInput(payload.range(0, payload.length() - FOOTER));
        DecodedValue value = new ValueReader(new RdbDecoder(in), store, version(payload)).read(in.readByte());
        if (value.isEmptyCollection()) {
            throw CorruptDataException.damaged("it holds a collection with no elements");
        }
        return value;
    }

    private static int version(Slice payload) {
        return Short.toUnsignedInt(view(payload).getShort(payload.length() - FOOTER));
    }

    private static long checksum(Slice payload) {
        return Crc64.update(0, payload.array(), payload.offset(), payload.length() - Long.BYTES);
    }

    private static ByteBuffer view(Slice payload) {
        return ByteBuffer.wrap(payload.array(), payload.offset(), payload.length())
                .slice()
                .order(ByteOrder.LITTLE_ENDIAN);
    }
}
