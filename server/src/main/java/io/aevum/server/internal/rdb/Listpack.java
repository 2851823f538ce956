package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.Lzf;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import io.aevum.server.internal.structures.Varints;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Redis's packed list since 5.0: a size, a count, the items and an end mark. An item is a tag, which may hold part of a
 * number or of a length, then the rest of it, then its own size for readers that go backwards.
 */
final class Listpack {
    private static final int HEADER = Integer.BYTES + Short.BYTES;
    private static final int UNCOUNTED = 0xffff;

    private static final int STRING_6_BITS = 0x80;
    private static final int INTEGER_13_BITS = 0xc0;
    private static final int STRING_12_BITS = 0xe0;
    private static final int STRING_32_BITS = 0xf0;
    /** The three tags after it are for 24, 32 and 64 bits. */
    private static final int INTEGER_16_BITS = 0xf1;

    private static final List<Integer> INTEGER_WIDTHS = List.of(2, 3, 4, 8);
    private static final int END = 0xff;

    /** Bytes that an output may refer to, rather than copy. */
    private static final class Borrowed extends Slice {
        Borrowed(Slice bytes) {
            point(bytes.array(), bytes.offset(), bytes.length());
        }

        @Override
        public Lease lease() {
            return Lease.PERMANENT;
        }
    }

    private final RdbOutput items = new RdbOutput();
    private final boolean isForRedis70;
    private int count;

    Listpack(RdbFormat format) {
        this.isForRedis70 = format == RdbFormat.RDB_10;
    }

    /** The items, as views of the bytes or as the text of numbers. */
    static List<Slice> read(Slice bytes) throws IOException {
        RdbInput in = new RdbInput(bytes);
        long size = in.readLittleEndian(Integer.BYTES);
        int count = (int) in.readLittleEndian(Short.BYTES) & UNCOUNTED;
        List<Slice> items = new ArrayList<>();
        while (in.peek() != END) {
            long start = in.offset();
            items.add(readItem(in));
            long length = in.offset() - start;
            // Where Redis 7.0 takes one byte more than the length needs, that byte is 0. Newer servers leave it out.
            in.view(in.peek() == 0 ? paddedBackLength(length) : Varints.lengthOfLong(length));
        }
        if (size != bytes.length() || in.remaining() != 1 || (count != UNCOUNTED && count != items.size())) {
            throw CorruptDataException.damaged("a listpack does not match its header");
        }
        return items;
    }

    long size() {
        return HEADER + items.size() + 1;
    }

    void add(long number) {
        long start = items.size();
        if (number >= 0 && number < STRING_6_BITS) {
            items.write((int) number);
        } else if (fits(number, 13)) {
            items.writeBigEndian((INTEGER_13_BITS << Byte.SIZE) | (number & 0x1fff), Short.BYTES);
        } else {
            int form = 0;
            while (!fits(number, INTEGER_WIDTHS.get(form) * Byte.SIZE)) {
                form++;
            }
            items.write(INTEGER_16_BITS + form);
            items.writeLittleEndian(number, INTEGER_WIDTHS.get(form));
        }
        endItem(items.size() - start);
    }

    /** The bytes must stay as they are until {@link #writeTo}. */
    void add(Slice text) {
        if (Decimals.isInteger(text)) {
            add(Decimals.parse(text));
            return;
        }
        long start = items.size();
        if (text.length() < 1 << 6) {
            items.write(STRING_6_BITS | text.length());
        } else if (text.length() < 1 << 12) {
            items.writeBigEndian((STRING_12_BITS << Byte.SIZE) | text.length(), Short.BYTES);
        } else {
            items.write(STRING_32_BITS);
            items.writeLittleEndian(text.length(), Integer.BYTES);
        }
        items.write(text.length() > Lzf.MAX_LENGTH ? new Borrowed(text) : text);
        endItem(items.size() - start);
    }

    /** Ends it, and writes it as a string. A long one goes out piece by piece, so the heap needs no room for a copy. */
    void writeTo(RdbEncoder encoder) {
        RdbOutput whole = new RdbOutput();
        whole.writeLittleEndian(size(), Integer.BYTES);
        whole.writeLittleEndian(Math.min(count, UNCOUNTED), Short.BYTES);
        items.moveTo(whole);
        whole.write(END);
        if (whole.size() <= Lzf.MAX_LENGTH) {
            encoder.string(whole.join());
        } else {
            encoder.length(whole.size());
            whole.drainTo(encoder.out::write);
        }
    }

    private void endItem(long length) {
        int bytes = isForRedis70 ? paddedBackLength(length) : Varints.lengthOfLong(length);
        for (int i = bytes - 1; i >= 0; i--) {
            items.write(((int) (length >>> (7 * i)) & 0x7f) | (i == bytes - 1 ? 0 : 0x80));
        }
        count++;
    }

    private static Slice readItem(RdbInput in) throws IOException {
        int tag = in.readByte();
        if (tag < STRING_6_BITS) {
            return Slice.of(tag);
        }
        if (tag < INTEGER_13_BITS) {
            return in.view(tag - STRING_6_BITS);
        }
        if (tag < STRING_12_BITS) {
            return Slice.of(((tag << Byte.SIZE) | in.readByte()) << (Integer.SIZE - 13) >> (Integer.SIZE - 13));
        }
        if (tag < STRING_32_BITS) {
            return in.view(((tag - STRING_12_BITS) << Byte.SIZE) | in.readByte());
        }
        if (tag == STRING_32_BITS) {
            return in.view(in.readLittleEndian(Integer.BYTES));
        }
        if (tag - INTEGER_16_BITS >= INTEGER_WIDTHS.size()) {
            throw CorruptDataException.damaged("a listpack has an item of kind " + tag);
        }
        return Slice.of(in.readLittleEndian(INTEGER_WIDTHS.get(tag - INTEGER_16_BITS)));
    }

    /** Seven bits to a byte, except that past the first byte Redis 7.0 gives a value of all ones one byte more. */
    private static int paddedBackLength(long length) {
        int bytes = 1;
        while (length >= (1L << (7 * bytes)) - (bytes == 1 ? 0 : 1)) {
            bytes++;
        }
        return bytes;
    }

    private static boolean fits(long number, int bits) {
        return number << (Long.SIZE - bits) >> (Long.SIZE - bits) == number;
    }
}
