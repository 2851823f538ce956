package io.aevum.server.internal.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.HexFormat;

/**
 * The 64-bit XXH3 hash with its default secret and no seed, as the xxHash specification defines it. DIGEST returns it,
 * and clients compute it for themselves. The specification has one method for each range of lengths, and the numbers
 * here are its own.
 */
public final class Xxh3 {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final long PRIME32_1 = 0x9E3779B1L;
    private static final long PRIME32_2 = 0x85EBCA77L;
    private static final long PRIME32_3 = 0xC2B2AE3DL;
    private static final long PRIME64_1 = 0x9E3779B185EBCA87L;
    private static final long PRIME64_2 = 0xC2B2AE3D27D4EB4FL;
    private static final long PRIME64_3 = 0x165667B19E3779F9L;
    private static final long PRIME64_4 = 0x85EBCA77C2B2AE63L;
    private static final long PRIME64_5 = 0x27D4EB2F165667C5L;
    private static final long PRIME_MX1 = 0x165667919E3779F9L;
    private static final long PRIME_MX2 = 0x9FB21C651E98DF25L;

    private static final byte[] SECRET = HexFormat.of()
            .parseHex("b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671f"
                    + "cb79e64eccc0e578825ad07dccff7221b8084674f743248ee03590e6813a264c"
                    + "3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8"
                    + "a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364"
                    + "eac5ac8334d3ebc3c581a0fffa1363eb170ddd51b7f0da49d316552629d4689e"
                    + "2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e");

    private static final int STRIPE_BYTES = 64;
    private static final int STRIPES_PER_BLOCK = 16;

    private Xxh3() {}

    public static long hash(Slice input) {
        byte[] bytes = input.array();
        int start = input.offset();
        int length = input.length();
        if (length == 0) {
            return avalancheXxh64(word(SECRET, 56) ^ word(SECRET, 64));
        } else if (length <= 3) {
            return hashUpTo3(bytes, start, length);
        } else if (length <= 8) {
            return hashUpTo8(bytes, start, length);
        } else if (length <= 16) {
            return hashUpTo16(bytes, start, length);
        } else if (length <= 128) {
            return hashUpTo128(bytes, start, length);
        }
        return length <= 240 ? hashUpTo240(bytes, start, length) : hashLong(bytes, start, length);
    }

    private static long hashUpTo3(byte[] bytes, int start, int length) {
        long combined = Byte.toUnsignedLong(bytes[start + length - 1])
                | ((long) length << 8)
                | (Byte.toUnsignedLong(bytes[start]) << 16)
                | (Byte.toUnsignedLong(bytes[start + length / 2]) << 24);
        return avalancheXxh64(combined ^ halfWord(SECRET, 0) ^ halfWord(SECRET, 4));
    }

    private static long hashUpTo8(byte[] bytes, int start, int length) {
        long combined = halfWord(bytes, start + length - 4) | (halfWord(bytes, start) << 32);
        long value = combined ^ word(SECRET, 8) ^ word(SECRET, 16);
        value = (value ^ Long.rotateLeft(value, 49) ^ Long.rotateLeft(value, 24)) * PRIME_MX2;
        value = (value ^ ((value >>> 35) + length)) * PRIME_MX2;
        return value ^ (value >>> 28);
    }

    private static long hashUpTo16(byte[] bytes, int start, int length) {
        long low = word(bytes, start) ^ word(SECRET, 24) ^ word(SECRET, 32);
        long high = word(bytes, start + length - 8) ^ word(SECRET, 40) ^ word(SECRET, 48);
        return avalanche(length + Long.reverseBytes(low) + high + foldedProduct(low, high));
    }

    private static long hashUpTo128(byte[] bytes, int start, int length) {
        long sum = length * PRIME64_1;
        for (int i = 0; i <= (length - 1) / 32; i++) {
            sum += mix(bytes, start + 16 * i, 32 * i) + mix(bytes, start + length - 16 * (i + 1), 32 * i + 16);
        }
        return avalanche(sum);
    }

    private static long hashUpTo240(byte[] bytes, int start, int length) {
        long sum = length * PRIME64_1;
        for (int i = 0; i < 8; i++) {
            sum += mix(bytes, start + 16 * i, 16 * i);
        }
        sum = avalanche(sum);
        for (int i = 8; i < length / 16; i++) {
            sum += mix(bytes, start + 16 * i, 16 * (i - 8) + 3);
        }
        return avalanche(sum + mix(bytes, start + length - 16, 119));
    }

    private static long hashLong(byte[] bytes, int start, int length) {
        long[] lanes = {PRIME32_3, PRIME64_1, PRIME64_2, PRIME64_3, PRIME64_4, PRIME32_2, PRIME64_5, PRIME32_1};
        for (int stripe = 0; stripe < (length - 1) / STRIPE_BYTES; stripe++) {
            accumulate(lanes, bytes, start + stripe * STRIPE_BYTES, stripe % STRIPES_PER_BLOCK * Long.BYTES);
            if ((stripe + 1) % STRIPES_PER_BLOCK == 0) {
                scramble(lanes);
            }
        }
        accumulate(lanes, bytes, start + length - STRIPE_BYTES, SECRET.length - STRIPE_BYTES - 7);
        long sum = length * PRIME64_1;
        for (int i = 0; i < lanes.length; i += 2) {
            sum += foldedProduct(lanes[i] ^ word(SECRET, 11 + 8 * i), lanes[i + 1] ^ word(SECRET, 19 + 8 * i));
        }
        return avalanche(sum);
    }

    private static void accumulate(long[] lanes, byte[] bytes, int offset, int secretOffset) {
        for (int i = 0; i < lanes.length; i++) {
            long data = word(bytes, offset + i * Long.BYTES);
            long keyed = data ^ word(SECRET, secretOffset + i * Long.BYTES);
            lanes[i ^ 1] += data;
            lanes[i] += (keyed & 0xFFFFFFFFL) * (keyed >>> 32);
        }
    }

    private static void scramble(long[] lanes) {
        for (int i = 0; i < lanes.length; i++) {
            long secret = word(SECRET, SECRET.length - STRIPE_BYTES + i * Long.BYTES);
            lanes[i] = (lanes[i] ^ (lanes[i] >>> 47) ^ secret) * PRIME32_1;
        }
    }

    private static long mix(byte[] bytes, int offset, int secretOffset) {
        return foldedProduct(
                word(bytes, offset) ^ word(SECRET, secretOffset),
                word(bytes, offset + Long.BYTES) ^ word(SECRET, secretOffset + Long.BYTES));
    }

    /** The two halves of the unsigned 128-bit product, combined by exclusive or. */
    private static long foldedProduct(long left, long right) {
        long high = Math.multiplyHigh(left, right) + ((left >> 63) & right) + ((right >> 63) & left);
        return high ^ (left * right);
    }

    private static long avalanche(long value) {
        long mixed = (value ^ (value >>> 37)) * PRIME_MX1;
        return mixed ^ (mixed >>> 32);
    }

    private static long avalancheXxh64(long value) {
        long mixed = (value ^ (value >>> 33)) * PRIME64_2;
        mixed = (mixed ^ (mixed >>> 29)) * PRIME64_3;
        return mixed ^ (mixed >>> 32);
    }

    private static long word(byte[] bytes, int offset) {
        return (long) LONGS.get(bytes, offset);
    }

    private static long halfWord(byte[] bytes, int offset) {
        return Integer.toUnsignedLong((int) INTS.get(bytes, offset));
    }
}
