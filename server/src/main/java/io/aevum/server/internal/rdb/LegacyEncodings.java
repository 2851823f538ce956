package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The packed forms that are only read: ziplists (Redis 2.6 to 6.2), zipmaps (before that) and integer sets. */
final class LegacyEncodings {
    private static final int END = 0xff;
    /** In place of a one-byte length: four bytes follow. */
    private static final int LONG_LENGTH = 0xfe;

    private static final int UNCOUNTED = 0xffff;
    /** A ziplist's tags from here up to the one before {@link #LONG_LENGTH} are the numbers 0 to 12. */
    private static final int ZERO = 0xf1;

    private LegacyEncodings() {}

    static List<Slice> readZiplist(Slice bytes) throws IOException {
        RdbInput in = new RdbInput(bytes);
        long size = in.readLittleEndian(Integer.BYTES);
        in.view(Integer.BYTES); // Where the last item starts.
        int count = (int) in.readLittleEndian(Short.BYTES) & UNCOUNTED;
        List<Slice> items = new ArrayList<>();
        while (in.peek() != END) {
            readLength(in); // The size of the item before.
            items.add(readZiplistItem(in));
        }
        if (size != bytes.length() || in.remaining() != 1 || (count != UNCOUNTED && count != items.size())) {
            throw CorruptDataException.damaged("a ziplist does not match its header");
        }
        return items;
    }

    /** Names and values by turns. */
    static List<Slice> readZipmap(Slice bytes) throws IOException {
        RdbInput in = new RdbInput(bytes);
        int count = in.readByte();
        List<Slice> items = new ArrayList<>();
        while (in.peek() != END) {
            items.add(in.view(readLength(in)));
            long valueLength = readLength(in);
            int padding = in.readByte();
            items.add(in.view(valueLength));
            in.view(padding);
        }
        if (in.remaining() != 1 || (count < LONG_LENGTH && count * 2 != items.size())) {
            throw CorruptDataException.damaged("a zipmap does not match its header");
        }
        return items;
    }

    static List<Slice> readIntset(Slice bytes) throws IOException {
        RdbInput in = new RdbInput(bytes);
        long width = in.readLittleEndian(Integer.BYTES);
        long count = in.readLittleEndian(Integer.BYTES);
        if ((width != Short.BYTES && width != Integer.BYTES && width != Long.BYTES)
                || count * width != in.remaining()) {
            throw CorruptDataException.damaged("an integer set does not match its header");
        }
        List<Slice> items = new ArrayList<>();
        while (in.remaining() > 0) {
            items.add(Slice.of(in.readLittleEndian((int) width)));
        }
        return items;
    }

    private static long readLength(RdbInput in) throws IOException {
        int first = in.readByte();
        return first == LONG_LENGTH ? in.readLittleEndian(Integer.BYTES) : first;
    }

    private static Slice readZiplistItem(RdbInput in) throws IOException {
        int tag = in.readByte();
        if (tag < RdbCodes.LENGTH_14_BITS) {
            return in.view(tag);
        }
        if (tag < RdbCodes.LENGTH_32_BITS) {
            return in.view(((tag - RdbCodes.LENGTH_14_BITS) << Byte.SIZE) | in.readByte());
        }
        if (tag >= ZERO && tag < LONG_LENGTH) {
            return Slice.of(tag - ZERO);
        }
        return switch (tag) {
            case RdbCodes.LENGTH_32_BITS -> in.view(in.readBigEndian(Integer.BYTES));
            case 0xfe -> Slice.of(in.readLittleEndian(1));
            case 0xc0 -> Slice.of(in.readLittleEndian(2));
            case 0xf0 -> Slice.of(in.readLittleEndian(3));
            case 0xd0 -> Slice.of(in.readLittleEndian(4));
            case 0xe0 -> Slice.of(in.readLittleEndian(8));
            default -> throw CorruptDataException.damaged("a ziplist has an item of kind " + tag);
        };
    }
}
