package io.aevum.server.internal.config;

import java.util.List;
import java.util.Locale;

/** The value of {@code client-output-buffer-limit}: how much unsent output each class of client may have. */
public record OutputLimits(Limit normal, Limit replica, Limit pubsub) {
    private static final int WORDS_PER_CLASS = 4;
    private static final Limit NONE = new Limit(0, 0, 0);

    static final OutputLimits UNLIMITED = new OutputLimits(NONE, NONE, NONE);

    /** A client is closed at {@code hard} bytes, or after {@code softSeconds} at {@code soft}. Zero is no limit. */
    public record Limit(long hard, long soft, long softSeconds) {
        @Override
        public String toString() {
            return hard + " " + soft + " " + softSeconds;
        }
    }

    /** These limits, with the classes that the text names changed. */
    OutputLimits with(String text) {
        List<String> words = SettingFormat.words().parser().apply(text);
        if (words.size() % WORDS_PER_CLASS != 0) {
            throw new ConfigException("Wrong number of arguments in buffer limit configuration.");
        }
        OutputLimits limits = this;
        for (int i = 0; i < words.size(); i += WORDS_PER_CLASS) {
            limits = limits.with(words.get(i), words.subList(i + 1, i + WORDS_PER_CLASS));
        }
        return limits;
    }

    @Override
    public String toString() {
        return "normal " + normal + " slave " + replica + " pubsub " + pubsub;
    }

    private OutputLimits with(String clientClass, List<String> numbers) {
        return switch (clientClass.toLowerCase(Locale.ROOT)) {
            case "normal" -> new OutputLimits(parse(numbers), replica, pubsub);
            case "replica", "slave" -> new OutputLimits(normal, parse(numbers), pubsub);
            case "pubsub" -> new OutputLimits(normal, replica, parse(numbers));
            default -> throw new ConfigException("Invalid client class specified in buffer limit configuration.");
        };
    }

    private static Limit parse(List<String> numbers) {
        try {
            SettingFormat<Long> memory = SettingFormat.memory(0, Long.MAX_VALUE);
            return new Limit(
                    memory.parser().apply(numbers.get(0)),
                    memory.parser().apply(numbers.get(1)),
                    SettingFormat.integer(0, Integer.MAX_VALUE).parser().apply(numbers.get(2)));
        } catch (ConfigException e) {
            throw new ConfigException("Error in hard, soft or soft_seconds setting in buffer limit configuration.");
        }
    }
}
