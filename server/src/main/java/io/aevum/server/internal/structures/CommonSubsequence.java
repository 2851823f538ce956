package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * The longest common subsequence of two strings, by dynamic programming. It keeps one row of lengths, and for the way
 * back one bit for each pair of positions.
 */
public final class CommonSubsequence {
    /** A stretch of the subsequence that is contiguous in both strings. */
    public record Run(int firstStart, int secondStart, int length) {}

    private final Slice first;
    private final Slice second;
    /** Set where dropping the first string's last byte leaves a longer subsequence than dropping the second's. */
    private final long[] dropFirst;

    private final int length;

    /** Takes time in proportion to the product of the lengths. */
    public CommonSubsequence(Slice first, Slice second) {
        this.first = first;
        this.second = second;
        this.dropFirst = new long[Math.toIntExact((long) first.length() * second.length() / Long.SIZE + 1)];
        this.length = first.isEmpty() ? 0 : fill();
    }

    public int length() {
        return length;
    }

    /** From the last to the first. */
    public List<Run> runs() {
        List<Run> runs = new ArrayList<>();
        int i = first.length();
        int j = second.length();
        while (i > 0 && j > 0) {
            int end = i;
            while (i > 0 && j > 0 && first.byteAt(i - 1) == second.byteAt(j - 1)) {
                i--;
                j--;
            }
            if (i < end) {
                runs.add(new Run(i, j, end - i));
            } else if (dropsFirst(cell(i - 1, j - 1))) {
                i--;
            } else {
                j--;
            }
        }
        return runs;
    }

    public Slice text() {
        byte[] text = new byte[length];
        int end = length;
        for (Run run : runs()) {
            end -= run.length;
            first.range(run.firstStart, run.length).copyTo(text, end);
        }
        return Slice.of(text);
    }

    private int fill() {
        int[] row = new int[second.length() + 1];
        for (int i = 0; i < first.length(); i++) {
            int diagonal = 0;
            for (int j = 0; j < second.length(); j++) {
                int above = row[j + 1];
                if (first.byteAt(i) == second.byteAt(j)) {
                    row[j + 1] = diagonal + 1;
                } else if (above > row[j]) {
                    long cell = cell(i, j);
                    dropFirst[(int) (cell / Long.SIZE)] |= 1L << (cell % Long.SIZE);
                } else {
                    row[j + 1] = row[j];
                }
                diagonal = above;
            }
        }
        return row[second.length()];
    }

    private boolean dropsFirst(long cell) {
        return (dropFirst[(int) (cell / Long.SIZE)] & (1L << (cell % Long.SIZE))) != 0;
    }

    private long cell(int i, int j) {
        return (long) i * second.length() + j;
    }
}
