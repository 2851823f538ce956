package io.aevum.server.internal.config;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** How to stop: the options of SHUTDOWN, which {@code shutdown-on-sigterm} and {@code -sigint} give for signals. */
public enum ShutdownOption {
    /** Save a snapshot even without {@code save} points. */
    SAVE,
    NOSAVE,
    /** Do not wait for replicas to catch up. */
    NOW,
    /** Stop even if the data could not be written. */
    FORCE;

    private static final String NONE = "default";

    /** Valkey's {@code safe} and {@code failover} concern the slots of a cluster's node. */
    private static final Set<String> WITHOUT_EFFECT = Set.of(NONE, "safe", "failover");

    static SettingFormat<Set<ShutdownOption>> format() {
        return new SettingFormat<>(ShutdownOption::parse, ShutdownOption::print, true);
    }

    private static Set<ShutdownOption> parse(String text) {
        SettingFormat<String> choice =
                SettingFormat.oneOf(List.of(NONE, "save", "nosave", "now", "force"), "safe", "failover");
        Set<ShutdownOption> options = EnumSet.noneOf(ShutdownOption.class);
        for (String word : text.split(" ", -1)) {
            if (!WITHOUT_EFFECT.contains(choice.parser().apply(word))) {
                options.add(valueOf(word.toUpperCase(Locale.ROOT)));
            }
        }
        if (options.contains(SAVE) && options.contains(NOSAVE)) {
            throw new ConfigException("shutdown options SAVE and NOSAVE can't be used simultaneously");
        }
        return options;
    }

    private static String print(Set<ShutdownOption> options) {
        return options.isEmpty()
                ? NONE
                : options.stream()
                        .map(option -> option.name().toLowerCase(Locale.ROOT))
                        .collect(Collectors.joining(" "));
    }
}
