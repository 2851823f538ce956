package io.aevum.server.internal.rdb.encoding;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The checksum of RDB files and DUMP payloads: CRC-64 with Jones's polynomial, reflected, eight bytes at a step. */
public final class Crc64 {
    private static final long POLYNOMIAL = Long.reverse(0xad93d23594c935a9L);
    private static final int ROW = 256;
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    /** Row n is the effect of a byte that n more bytes follow. */
    private static final long[] TABLE = table();

    private Crc64() {}

    /** Extends a checksum, which starts at 0, over more bytes. */
    public static long update(long checksum, byte[] bytes, int offset, int length) {
        long crc = checksum;
        int position = offset;
        for (; position <= offset + length - Long.BYTES; position += Long.BYTES) {
            long word = crc ^ (long) WORDS.get(bytes, position);
            crc = 0;
            for (int i = 0; i < Long.BYTES; i++) {
                crc ^= TABLE[(Long.BYTES - 1 - i) * ROW + ((int) (word >>> (Byte.SIZE * i)) & 0xff)];
            }
        }
        for (; position < offset + length; position++) {
            crc = TABLE[((int) crc ^ bytes[position]) & 0xff] ^ (crc >>> Byte.SIZE);
        }
        return crc;
    }

    private static long[] table() {
        long[] table = new long[Long.BYTES * ROW];
        for (int i = 0; i < table.length; i++) {
            long crc = i < ROW ? i : table[i - ROW];
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = (crc >>> 1) ^ ((crc & 1) == 0 ? 0 : POLYNOMIAL);
            }
            table[i] = crc;
        }
        return table;
    }
}
