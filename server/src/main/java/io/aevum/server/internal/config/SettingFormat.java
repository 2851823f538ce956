package io.aevum.server.internal.config;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How one kind of value is read from text and written back.
 *
 * @param parser throws {@link ConfigException} with Redis's words for what is wrong
 * @param takesManyWords whether a value may be given as several words, which reach the parser joined by spaces
 * @param amender gives the value that results when text is applied to an earlier one
 */
public record SettingFormat<T>(
        Function<String, T> parser,
        Function<T, String> printer,
        boolean takesManyWords,
        BiFunction<T, String, T> amender) {
    private static final Pattern MEMORY = Pattern.compile("(\\d*)([a-z]*)");
    private static final Map<String, Long> UNITS = Map.of(
            "", 1L,
            "b", 1L,
            "k", 1_000L,
            "kb", 1L << 10,
            "m", 1_000_000L,
            "mb", 1L << 20,
            "g", 1_000_000_000L,
            "gb", 1L << 30);

    /** A format in which new text replaces the whole of the old value. */
    SettingFormat(Function<String, T> parser, Function<T, String> printer, boolean takesManyWords) {
        this(parser, printer, takesManyWords, (old, text) -> parser.apply(text));
    }

    static <T> SettingFormat<T> of(Function<String, T> parser) {
        return new SettingFormat<>(parser, String::valueOf, false);
    }

    static SettingFormat<String> text() {
        return of(Function.identity());
    }

    static SettingFormat<Boolean> yesOrNo() {
        Function<String, Boolean> parser = text -> {
            if (!text.equalsIgnoreCase("yes") && !text.equalsIgnoreCase("no")) {
                throw new ConfigException("argument must be 'yes' or 'no'");
            }
            return text.equalsIgnoreCase("yes");
        };
        return new SettingFormat<>(parser, value -> value ? "yes" : "no", false);
    }

    static SettingFormat<Integer> octal(int max) {
        Function<String, Integer> parser = text -> {
            if (!text.matches("[0-7]{1,10}")) {
                throw new ConfigException("argument couldn't be parsed as an octal number");
            }
            return (int) within(Long.parseLong(text, 8), 0, max);
        };
        return new SettingFormat<>(parser, Integer::toOctalString, false);
    }

    static SettingFormat<Long> longInteger(long min, long max) {
        return of(text -> within(parseLong(text), min, max));
    }

    static SettingFormat<Integer> integer(int min, int max) {
        return of(text -> (int) within(parseLong(text), min, max));
    }

    /** An integer that is moved into a range, rather than refused, if it is positive. */
    static SettingFormat<Integer> clamped(int min, int max) {
        return of(text -> (int) Math.max(min, Math.min(max, within(parseLong(text), 0, Integer.MAX_VALUE))));
    }

    static SettingFormat<Long> memory(long min, long max) {
        return of(text -> within(parseMemory(text), min, max));
    }

    static SettingFormat<String> oneOf(String... choices) {
        return of(text -> Arrays.stream(choices)
                .filter(text::equalsIgnoreCase)
                .findAny()
                .orElseThrow(() -> new ConfigException(
                        "argument(s) must be one of the following: " + String.join(", ", choices))));
    }

    /** Also takes Valkey's own choices, which the error for a bad value leaves out, as it is in Redis's words. */
    static SettingFormat<String> oneOf(List<String> choices, String... valkeyChoices) {
        Function<String, String> ofRedis = oneOf(choices.toArray(String[]::new)).parser();
        return of(text -> Arrays.stream(valkeyChoices)
                .filter(text::equalsIgnoreCase)
                .findAny()
                .orElseGet(() -> ofRedis.apply(text)));
    }

    /** One of an enum's constants, by what it prints. */
    static <E extends Enum<E>> SettingFormat<E> oneOf(E[] constants) {
        List<String> names = Arrays.stream(constants).map(E::toString).toList();
        SettingFormat<String> choice = oneOf(names.toArray(String[]::new));
        return of(text -> constants[names.indexOf(choice.parser().apply(text))]);
    }

    static SettingFormat<List<String>> words() {
        return new SettingFormat<>(
                text -> text.isBlank() ? List.of() : List.of(text.strip().split(" +")),
                words -> String.join(" ", words),
                true);
    }

    /**
     * A folder. A relative path is resolved against the previous value, as if the working directory had been changed.
     */
    static SettingFormat<Path> folder() {
        return new SettingFormat<>(
                text -> parseFolder(Path.of(""), text),
                path -> Text.encode(path.toString()),
                false,
                SettingFormat::parseFolder);
    }

    /** The name of a file, or nothing. */
    @SuppressWarnings("ReturnValueIgnored") // Making the path is the check.
    static SettingFormat<String> fileName() {
        return of(text -> {
            try {
                Path.of(Text.decode(text));
                return text;
            } catch (InvalidPathException e) {
                throw new ConfigException("argument must be a path: " + e.getReason());
            }
        });
    }

    /** For a feature that Aevum lacks: takes the value that turns it off, and refuses any other with the reason. */
    SettingFormat<T> only(String off, String reason) {
        Function<String, T> strict = text -> {
            T value = parser.apply(text);
            if (!printer.apply(value).equals(off)) {
                throw new ConfigException(reason + ", so the value must be \"" + off + "\"");
            }
            return value;
        };
        return new SettingFormat<>(strict, printer, takesManyWords);
    }

    private static long parseLong(String text) {
        Slice digits = Slice.of(text);
        if (!Decimals.isInteger(digits)) {
            throw new ConfigException("argument couldn't be parsed into an integer");
        }
        return Decimals.parse(digits);
    }

    private static long parseMemory(String text) {
        Matcher parts = MEMORY.matcher(text.toLowerCase(Locale.ROOT));
        Long unit = parts.matches() ? UNITS.get(parts.group(2)) : null;
        try {
            if (unit != null) {
                return Math.multiplyExact(Long.parseLong("0" + parts.group(1)), unit);
            }
        } catch (ArithmeticException | NumberFormatException tooLarge) {
            // Refused below, like any other text that is no amount of memory.
        }
        throw new ConfigException("argument must be a memory value");
    }

    private static Path parseFolder(Path base, String text) {
        try {
            Path folder = base.resolve(Text.decode(text)).toRealPath();
            if (!Files.isDirectory(folder)) {
                throw new ConfigException("Not a directory");
            }
            return folder;
        } catch (IOException e) {
            throw new ConfigException(FileErrors.cause(e));
        } catch (InvalidPathException e) {
            throw new ConfigException("No such file or directory");
        }
    }

    private static long within(long value, long min, long max) {
        if (value < min || value > max) {
            throw new ConfigException("argument must be between " + min + " and " + max + " inclusive");
        }
        return value;
    }
}
