package io.aevum.server.internal.config;

import java.util.regex.Pattern;

/**
 * The value of {@code notify-keyspace-events}: which events are published, and on which channels.
 *
 * @param mask one bit for each flag
 */
public record EventClasses(long mask) {
    /** What the flag A stands for, but for the events of arrays, which Aevum lacks. */
    private static final String ALL = "g$lshzxetd";

    /** Every flag, in the order that Redis prints them. */
    private static final String FLAGS = ALL + "anocKEmSTIV";

    /** Whether a flag such as {@code K} or {@code $} is on, by itself or through {@code A}. */
    public boolean has(char flag) {
        return (mask & bit(flag)) != 0;
    }

    static EventClasses parse(String text) {
        long mask = 0;
        for (int i = 0; i < text.length(); i++) {
            char flag = text.charAt(i);
            if (flag != 'A' && FLAGS.indexOf(flag) < 0) {
                throw new ConfigException("Invalid event class character. Use 'Ag$lshzxeKEtmdnocaSTIV'.");
            }
            mask |= flag == 'A' ? parse(ALL).mask() : bit(flag);
        }
        return new EventClasses(mask);
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        FLAGS.chars().filter(flag -> has((char) flag)).forEach(text::appendCodePoint);
        // Redis leaves n, o and c out after A, though they stay on.
        return text.toString().replaceFirst(Pattern.quote(ALL) + "a?n?o?c?", "A");
    }

    /** Every flag that is on, for a config file, where dropping one would turn it off. */
    public String toExactString() {
        StringBuilder text = new StringBuilder(toString());
        "anoc"
                .chars()
                .filter(flag -> has((char) flag) && text.indexOf(Character.toString(flag)) < 0)
                .forEach(text::appendCodePoint);
        return text.toString();
    }

    /** Letters differ in their low six bits, which are all that a shift uses; the dollar would collide with d. */
    private static long bit(char flag) {
        return flag == '$' ? 1 : 1L << flag;
    }
}
