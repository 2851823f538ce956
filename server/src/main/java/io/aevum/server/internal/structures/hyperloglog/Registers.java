package io.aevum.server.internal.structures.hyperloglog;

/**
 * The registers of a {@link HyperLogLog} at a byte each, the form in which sketches are merged and counted.
 *
 * <p>An element's hash picks a register with its low bits. Its rank is the position of the first 1 among the other
 * bits, and a register holds the highest rank that it has seen.
 */
public final class Registers {
    static final int INDEX_BITS = 14;
    public static final int COUNT = 1 << INDEX_BITS;

    private static final int RANK_BITS = Long.SIZE - INDEX_BITS;
    /** 1 / (2 ln 2), the limit of the bias correction as the registers become many. */
    private static final double ALPHA = 0.7213475204444817;

    private final byte[] ranks = new byte[COUNT];

    static int indexOf(long hash) {
        return (int) hash & (COUNT - 1);
    }

    static int rankOf(long hash) {
        return Math.min(Long.numberOfTrailingZeros(hash >>> INDEX_BITS), RANK_BITS) + 1;
    }

    public int get(int index) {
        return ranks[index];
    }

    void raise(int index, int rank) {
        ranks[index] = (byte) Math.max(ranks[index], rank);
    }

    /**
     * The improved raw estimate of Otmar Ertl, "New cardinality estimation algorithms for HyperLogLog sketches". Only
     * forged registers give one too large for a long. That comes out as {@link Long#MIN_VALUE}, as it does in Redis.
     */
    public long estimate() {
        int[] histogram = new int[1 << DenseRegisters.WIDTH];
        for (byte rank : ranks) {
            histogram[rank]++;
        }
        double registers = COUNT;
        double sum = registers * tau(1 - histogram[RANK_BITS + 1] / registers);
        for (int rank = RANK_BITS; rank > 0; rank--) {
            sum = (sum + histogram[rank]) / 2;
        }
        sum += registers * sigma(histogram[0] / registers);
        double estimate = ALPHA * registers * registers / sum;
        return estimate < 0x1p63 ? Math.round(estimate) : Long.MIN_VALUE;
    }

    /** Corrects for the share of registers that are empty. */
    private static double sigma(double share) {
        if (share == 1) {
            return Double.POSITIVE_INFINITY;
        }
        double sum = share;
        double power = share;
        double previous = Double.NaN;
        for (double weight = 1; sum != previous; weight *= 2) {
            previous = sum;
            power *= power;
            sum += power * weight;
        }
        return sum;
    }

    /** Corrects for the registers that are saturated, given the share that are not. */
    private static double tau(double share) {
        if (share == 0 || share == 1) {
            return 0;
        }
        double sum = 1 - share;
        double root = share;
        double previous = Double.NaN;
        for (double weight = 0.5; sum != previous; weight /= 2) {
            previous = sum;
            root = Math.sqrt(root);
            sum -= (1 - root) * (1 - root) * weight;
        }
        return sum / 3;
    }
}
