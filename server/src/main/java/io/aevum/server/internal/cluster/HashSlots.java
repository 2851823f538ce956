package io.aevum.server.internal.cluster;

import io.aevum.server.internal.bytes.Slice;

/** Maps keys to slots as the Redis Cluster specification does: by the CRC-16 (XMODEM) of the key, or of its hash tag. */
public final class HashSlots {
    public static final int COUNT = 16_384;

    /** In place of a slot, for what has no keys or may have keys in several slots. */
    public static final int NONE = -1;

    private static final int POLYNOMIAL = 0x1021;
    private static final char[] CRC_OF_BYTE = crcOfEachByte();
    private static final String GLOB_CHARACTERS = "*?[\\";

    private HashSlots() {}

    public static int of(Slice key) {
        int open = indexOf(key, '{', 0);
        int close = indexOf(key, '}', open + 1);
        return isTag(key, open, close) ? hash(key, open + 1, close) : hash(key, 0, key.length());
    }

    /** The slot of every key that a pattern can stand for, or {@link #NONE} if a wildcard could change it. */
    public static int ofPattern(Slice pattern) {
        int open = indexOf(pattern, '{', 0);
        int close = indexOf(pattern, '}', open + 1);
        int decidingLength = isTag(pattern, open, close) ? close : pattern.length();
        for (int i = 0; i < decidingLength; i++) {
            if (GLOB_CHARACTERS.indexOf(pattern.byteAt(i)) >= 0) {
                return NONE;
            }
        }
        return of(pattern);
    }

    /** Only the first pair of braces counts, and only if something stands between them. */
    private static boolean isTag(Slice key, int open, int close) {
        return close < key.length() && close > open + 1;
    }

    /** Returns at least the key's length if the character is absent. */
    private static int indexOf(Slice key, char wanted, int from) {
        int index = from;
        while (index < key.length() && key.byteAt(index) != wanted) {
            index++;
        }
        return index;
    }

    private static int hash(Slice key, int from, int to) {
        int crc = 0;
        for (int i = from; i < to; i++) {
            crc = (crc << 8) ^ CRC_OF_BYTE[((crc >>> 8) ^ key.byteAt(i)) & 0xFF];
        }
        return crc & (COUNT - 1);
    }

    private static char[] crcOfEachByte() {
        char[] table = new char[256];
        for (int value = 0; value < table.length; value++) {
            int crc = value << 8;
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ POLYNOMIAL;
            }
            table[value] = (char) crc;
        }
        return table;
    }
}
