package io.aevum.bench.generator;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The sizes that values take, in bytes. Each is equally likely. */
public final class Sizes {
    private final String title;
    private final int[] choices;

    private Sizes(String title, int[] choices) {
        this.title = title;
        this.choices = choices;
    }

    /** Reads a list such as {@code 60,300,1400}, or a range such as {@code 5000-100000}. */
    public static Sizes parse(String text) {
        if (!text.matches("\\d{1,7}(-\\d{1,7}|(,\\d{1,7})*)")) {
            throw new IllegalArgumentException("bad sizes " + text + "; give a list like 60,300 or a range like 8-64");
        }
        int[] numbers =
                Arrays.stream(text.split("[,-]")).mapToInt(Integer::parseInt).toArray();
        int[] choices = text.contains("-")
                ? IntStream.rangeClosed(numbers[0], numbers[1]).toArray()
                : numbers;
        if (choices.length == 0 || Arrays.stream(numbers).anyMatch(size -> size > Batch.LONGEST_VALUE)) {
            throw new IllegalArgumentException(
                    "bad sizes " + text + "; a range must rise, and no size may exceed " + Batch.LONGEST_VALUE);
        }
        return new Sizes(text.replace(",", ", ").replace("-", " to ") + " bytes", choices);
    }

    public int pick(SplittableRandom random) {
        return choices[random.nextInt(choices.length)];
    }

    public double mean() {
        return Arrays.stream(choices).average().orElseThrow();
    }

    @Override
    public String toString() {
        return title;
    }
}
