package io.aevum.server.internal.structures.hyperloglog;

/** The dense form of a {@link HyperLogLog}'s registers: six bits each, low bits first, so four to three bytes. */
final class DenseRegisters {
    static final int WIDTH = 6;
    static final int SIZE = Registers.COUNT * WIDTH / Byte.SIZE;

    private static final int MASK = (1 << WIDTH) - 1;

    private DenseRegisters() {}

    static int get(byte[] bytes, int start, int index) {
        return (group(bytes, start + index / 4 * 3) >>> (index % 4 * WIDTH)) & MASK;
    }

    static void set(byte[] bytes, int start, int index, int rank) {
        int at = start + index / 4 * 3;
        int shift = index % 4 * WIDTH;
        int group = (group(bytes, at) & ~(MASK << shift)) | (rank << shift);
        bytes[at] = (byte) group;
        bytes[at + 1] = (byte) (group >>> 8);
        bytes[at + 2] = (byte) (group >>> 16);
    }

    static void mergeInto(Registers target, byte[] bytes, int start) {
        for (int i = 0; i < Registers.COUNT / 4; i++) {
            int group = group(bytes, start + i * 3);
            target.raise(i * 4, group & MASK);
            target.raise(i * 4 + 1, (group >>> WIDTH) & MASK);
            target.raise(i * 4 + 2, (group >>> (2 * WIDTH)) & MASK);
            target.raise(i * 4 + 3, group >>> (3 * WIDTH));
        }
    }

    private static int group(byte[] bytes, int at) {
        return (bytes[at] & 0xff) | ((bytes[at + 1] & 0xff) << 8) | ((bytes[at + 2] & 0xff) << 16);
    }
}
