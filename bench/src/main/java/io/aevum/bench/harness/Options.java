package io.aevum.bench.harness;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A benchmark's {@code --name value} flags. */
public final class Options {
    private final Map<String, String> values = new TreeMap<>();

    @SafeVarargs
    public Options(String[] arguments, Map<String, String>... defaults) {
        for (Map<String, String> some : defaults) {
            values.putAll(some);
        }
        for (int i = 0; i < arguments.length; i += 2) {
            if (!values.containsKey(arguments[i]) || i + 1 == arguments.length) {
                throw new IllegalArgumentException(
                        "bad flag " + arguments[i] + "; the flags and defaults are " + values);
            }
            values.put(arguments[i], arguments[i + 1]);
        }
    }

    public int number(String flag) {
        return Integer.parseInt(values.get(flag));
    }

    public double decimal(String flag) {
        return Double.parseDouble(text(flag));
    }

    public String text(String flag) {
        return values.getOrDefault(flag, "");
    }

    /** The words of the value, each of which must be a known one. */
    public List<String> choices(String flag, Collection<String> known) {
        if (!known.containsAll(words(flag))) {
            throw new IllegalArgumentException("bad " + flag + " " + text(flag) + "; choose among " + known);
        }
        return words(flag);
    }

    /** The value, split at commas and spaces. */
    public List<String> words(String flag) {
        return Arrays.stream(text(flag).split("[, ]"))
                .filter(word -> !word.isEmpty())
                .toList();
    }

    public List<Integer> numbers(String flag) {
        return words(flag).stream().map(Integer::valueOf).toList();
    }
}
