package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.Lzf;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import org.jspecify.annotations.Nullable;

/** Writes the format's two building blocks: lengths and strings. */
final class RdbEncoder {
    private static final int MAX_INTEGER_TEXT = 11;

    final RdbOutput out;
    private final RdbFormat format;
    private final @Nullable Lzf lzf;

    RdbEncoder(RdbOutput out, RdbFormat format, boolean compress) {
        this(out, format, compress ? new Lzf() : null);
    }

    private RdbEncoder(RdbOutput out, RdbFormat format, @Nullable Lzf lzf) {
        this.out = out;
        this.format = format;
        this.lzf = lzf;
    }

    /** One like this for another output. */
    RdbEncoder to(RdbOutput other) {
        return new RdbEncoder(other, format, lzf);
    }

    RdbFormat format() {
        return format;
    }

    /** Any unsigned 64-bit number. */
    void length(long value) {
        if (value >>> 6 == 0) {
            out.write((int) value);
        } else if (value >>> 14 == 0) {
            out.writeBigEndian(value | (RdbCodes.LENGTH_14_BITS << Byte.SIZE), Short.BYTES);
        } else if (value >>> Integer.SIZE == 0) {
            out.write(RdbCodes.LENGTH_32_BITS);
            out.writeBigEndian(value, Integer.BYTES);
        } else {
            out.write(RdbCodes.LENGTH_64_BITS);
            out.writeBigEndian(value, Long.BYTES);
        }
    }

    void string(Slice text) {
        long number = text.length() <= MAX_INTEGER_TEXT ? Decimals.parse(text) : Decimals.INVALID;
        if (number == (int) number) {
            int width = number == (byte) number ? 0 : number == (short) number ? 1 : 2;
            out.write(RdbCodes.INTEGER_8_BITS + width);
            out.writeLittleEndian(number, 1 << width);
            return;
        }
        Slice compressed = lzf == null ? null : lzf.compress(text);
        if (compressed != null) {
            out.write(RdbCodes.COMPRESSED);
            length(compressed.length());
        }
        length(text.length());
        out.write(compressed == null ? text : compressed);
    }

    void library(Slice source) {
        out.write(RdbCodes.FUNCTION_LIBRARY);
        string(source);
    }

    void millis(long time) {
        out.writeLittleEndian(time, Long.BYTES);
    }
}
