package io.aevum.server.internal.config;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The formats that only one or two settings have. */
final class SpecialFormats {
    private static final Pattern DECIMAL = Pattern.compile("[-+]?(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?\\d++)?");
    private static final Pattern INFINITY = Pattern.compile("(?i)[-+]?inf(inity)?");
    private static final int PERCENTILE_DECIMALS = 6;
    private static final int MAX_OOM_SCORE = 2000;
    private static final long MIN_BACKLOG_SIZE = 16 * 1024;

    private SpecialFormats() {}

    static SettingFormat<List<String>> percentiles() {
        return new SettingFormat<>(
                text -> words(text).map(SpecialFormats::percentile).toList(), words -> String.join(" ", words), true);
    }

    /**
     * The format of {@code maxclients}. It accepts Redis's range and caps the value at the largest int, which is beyond
     * every limit on descriptors.
     */
    static SettingFormat<Integer> clientCount() {
        SettingFormat<Long> unsigned = SettingFormat.longInteger(1, 0xFFFF_FFFFL);
        return SettingFormat.of(text -> (int) Math.min(unsigned.parser().apply(text), Integer.MAX_VALUE));
    }

    /** The name of a file or folder in {@code dir}. */
    static SettingFormat<String> plainName(String setting, String kind) {
        return SettingFormat.of(text -> {
            if (text.contains("/") || text.contains("\\")) {
                throw new ConfigException(setting + " can't be a path, just a " + kind);
            }
            return text;
        });
    }

    static SettingFormat<Optional<HostAndPort>> primary() {
        return new SettingFormat<>(
                text -> text.isEmpty() || text.equalsIgnoreCase("no one")
                        ? Optional.empty()
                        : Optional.of(HostAndPort.parse(text)),
                primary -> primary.map(it -> it.host() + " " + it.port()).orElse(""),
                true);
    }

    /** The format of {@code repl-backlog-size}. As in Redis, a size that is too small to be of use is raised. */
    static SettingFormat<Long> backlogSize() {
        SettingFormat<Long> memory = SettingFormat.memory(1, Long.MAX_VALUE);
        return SettingFormat.of(text -> Math.max(memory.parser().apply(text), MIN_BACKLOG_SIZE));
    }

    /** One or more of the choices. */
    static SettingFormat<String> someOf(String... choices) {
        Function<String, String> choice = SettingFormat.oneOf(choices).parser();
        return phrase(text -> Stream.of(text.split(" ", -1)).map(choice).collect(Collectors.joining(" ")));
    }

    /** An amount of memory, or -1. */
    static SettingFormat<Long> memoryOrUnlimited() {
        Function<String, Long> memory = SettingFormat.memory(0, Long.MAX_VALUE).parser();
        return SettingFormat.of(text -> text.equals("-1") ? Long.valueOf(-1) : memory.apply(text));
    }

    /** Like {@code en_US.UTF-8}, or empty for that of the environment. */
    static SettingFormat<String> locale() {
        return SettingFormat.of(text -> {
            if (!text.matches("([A-Za-z][\\w.@-]*)?")) {
                throw new ConfigException("Invalid locale name");
            }
            return text;
        });
    }

    static SettingFormat<String> oomScores() {
        return phrase(text -> {
            if (words(text).count() != 3) {
                throw new ConfigException("wrong number of arguments");
            }
            if (!words(text)
                    .allMatch(
                            word -> word.matches("-?\\d{1,4}") && Math.abs(Integer.parseInt(word)) <= MAX_OOM_SCORE)) {
                throw new ConfigException("Invalid oom-score-adj-values, elements must be between -2000 and 2000.");
            }
            return text;
        });
    }

    /** Several words, kept as one text. */
    static SettingFormat<String> phrase(Function<String, String> parser) {
        return new SettingFormat<>(parser, Function.identity(), true);
    }

    private static Stream<String> words(String text) {
        return text.isEmpty() ? Stream.of() : Stream.of(text.split(" ", -1));
    }

    private static String percentile(String word) {
        boolean isInfinite = INFINITY.matcher(word).matches();
        if (!isInfinite && !DECIMAL.matcher(word).matches()) {
            throw new ConfigException("Invalid latency-tracking-info-percentiles parameters");
        }
        double value = isInfinite ? Double.POSITIVE_INFINITY : Double.parseDouble(word);
        if (value < 0 || value > 100) {
            throw new ConfigException("latency-tracking-info-percentiles parameters should sit between [0.0,100.0]");
        }
        return new BigDecimal(value)
                .setScale(PERCENTILE_DECIMALS, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString();
    }

    /** An IP address, or a host's name. Like the hostname, it stands unquoted in the lines of CLUSTER NODES. */
    static SettingFormat<String> announcedIp() {
        return SettingFormat.of(text -> text.contains(":") && text.matches("[\\p{XDigit}:.]{2,45}")
                ? text
                : hostname(text, 46, "Hostnames for cluster-announce-ip"));
    }

    static SettingFormat<String> announcedHostname() {
        return SettingFormat.of(text -> hostname(text, 256, "Hostnames"));
    }

    private static String hostname(String text, int tooLong, String subject) {
        if (text.length() >= tooLong) {
            throw new ConfigException(subject + " must be less than " + tooLong + " characters");
        }
        if (!text.matches("[A-Za-z0-9.-]*")) {
            throw new ConfigException("Hostnames may only contain alphanumeric characters, hyphens or dots");
        }
        return text;
    }
}
