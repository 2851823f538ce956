package io.aevum.server.internal.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.security.SecureRandom;

/**
 * SipHash-1-3. Clients choose the keys, so a hash that they could predict would let them pile all into one slot.
 * Libraries' versions allocate for each call; this one does not.
 */
record SipHash(long key0, long key1) {
    static final SipHash PROCESS = keyedBy(new SecureRandom());

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int FINAL_ROUNDS = 3;

    private static SipHash keyedBy(SecureRandom random) {
        return new SipHash(random.nextLong(), random.nextLong());
    }

    long hash(byte[] bytes, int offset, int length) {
        long v0 = key0 ^ 0x736f6d6570736575L;
        long v1 = key1 ^ 0x646f72616e646f6dL;
        long v2 = key0 ^ 0x6c7967656e657261L;
        long v3 = key1 ^ 0x7465646279746573L;
        // The round is written out twice. Java cannot return four words from a method, and one loop for both kinds
        // of round would mispredict its branches whenever the length of the keys changes.
        int wholeWords = length / Long.BYTES;
        long lastWord = lastWord(bytes, offset, length);
        for (int round = 0; round <= wholeWords; round++) {
            long word = round < wholeWords ? (long) WORDS.get(bytes, offset + round * Long.BYTES) : lastWord;
            v3 ^= word;
            v0 += v1;
            v2 += v3;
            v1 = Long.rotateLeft(v1, 13) ^ v0;
            v3 = Long.rotateLeft(v3, 16) ^ v2;
            v0 = Long.rotateLeft(v0, 32) + v3;
            v2 += v1;
            v1 = Long.rotateLeft(v1, 17) ^ v2;
            v3 = Long.rotateLeft(v3, 21) ^ v0;
            v2 = Long.rotateLeft(v2, 32);
            v0 ^= word;
        }
        v2 ^= 0xff;
        for (int round = 0; round < FINAL_ROUNDS; round++) {
            v0 += v1;
            v2 += v3;
            v1 = Long.rotateLeft(v1, 13) ^ v0;
            v3 = Long.rotateLeft(v3, 16) ^ v2;
            v0 = Long.rotateLeft(v0, 32) + v3;
            v2 += v1;
            v1 = Long.rotateLeft(v1, 17) ^ v2;
            v3 = Long.rotateLeft(v3, 21) ^ v0;
            v2 = Long.rotateLeft(v2, 32);
        }
        return v0 ^ v1 ^ v2 ^ v3;
    }

    /** The length's low byte, above the bytes that fill no whole word. */
    private static long lastWord(byte[] bytes, int offset, int length) {
        int spare = length % Long.BYTES;
        return (long) length << 56 | ShortWords.read(bytes, offset + length - spare, spare);
    }
}
