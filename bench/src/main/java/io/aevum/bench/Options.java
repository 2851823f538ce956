package io.aevum.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A benchmark's {@code --name value} flags. */
final class Options {
    private final Map<String, String> values;

    Options(String[] arguments, Map<String, String> defaults) {
        values = new TreeMap<>(defaults);
        for (int i = 0; i < arguments.length; i += 2) {
            if (!values.containsKey(arguments[i]) || i + 1 == arguments.length) {
                throw new IllegalArgumentException(
                        "bad flag " + arguments[i] + "; the flags and defaults are " + values);
            }
            values.put(arguments[i], arguments[i + 1]);
        }
    }

    int number(String flag) {
        return Integer.parseInt(values.get(flag));
    }

    /** The value, split at commas and spaces. */
    List<String> words(String flag) {
        return Arrays.stream(values.getOrDefault(flag, "").split("[, ]"))
                .filter(word -> !word.isEmpty())
                .toList();
    }

    List<Integer> numbers(String flag) {
        return words(flag).stream().map(Integer::valueOf).toList();
    }
}
