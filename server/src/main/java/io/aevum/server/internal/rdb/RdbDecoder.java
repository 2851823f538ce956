package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.Lzf;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import java.io.IOException;

/** Reads the format's two building blocks: lengths and strings. */
final class RdbDecoder {
    final RdbInput in;

    RdbDecoder(RdbInput in) {
        this.in = in;
    }

    /** Any unsigned 64-bit number. */
    long length() throws IOException {
        int first = in.readByte();
        if (first < RdbCodes.LENGTH_14_BITS) {
            return first;
        }
        if (first < RdbCodes.LENGTH_32_BITS) {
            return ((long) (first - RdbCodes.LENGTH_14_BITS) << Byte.SIZE) | in.readByte();
        }
        if (first > RdbCodes.LENGTH_64_BITS) {
            throw CorruptDataException.damaged("a length starts with the byte " + first);
        }
        return in.readBigEndian(first == RdbCodes.LENGTH_32_BITS ? Integer.BYTES : Long.BYTES);
    }

    /** The number of things that follow, each of which takes at least a byte. */
    long count() throws IOException {
        long count = length();
        if (count < 0 || count > in.remaining()) {
            throw CorruptDataException.damaged("a count of " + Long.toUnsignedString(count) + " is more than is left");
        }
        return count;
    }

    /** A string that is good until the next read. */
    Slice string() throws IOException {
        int first = in.peek();
        if (first < RdbCodes.INTEGER_8_BITS || first > RdbCodes.COMPRESSED) {
            return in.view(length());
        }
        in.readByte();
        if (first != RdbCodes.COMPRESSED) {
            return Slice.of(in.readLittleEndian(1 << (first - RdbCodes.INTEGER_8_BITS)));
        }
        long compressedLength = length();
        long length = length();
        return Slice.owning(Lzf.expand(in.readBytes(compressedLength), length));
    }

    /** A string that is safe to keep. */
    Slice lastingString() throws IOException {
        Slice string = string();
        byte[] own = string.surrender();
        return own == null ? string.copy() : Slice.of(own, 0, string.length());
    }

    long millis() throws IOException {
        return in.readLittleEndian(Long.BYTES);
    }
}
