package io.aevum.server.internal.config;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.mapping;

import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.TreeMap;

/** Tells the operator which of the settings that were given do nothing here. */
final class IgnoredSettingNotices {
    private IgnoredSettingNotices() {}

    /** Logs one line for each reason. */
    static void logIgnored(Collection<Setting<?>> given, System.Logger log) {
        given.stream()
                .filter(setting -> setting.support() == Setting.Support.IGNORED)
                .collect(groupingBy(Setting::reason, TreeMap::new, mapping(Setting::name, joining(", "))))
                .forEach((reason, names) -> log.log(Level.INFO, "No effect, as " + reason + ": " + names));
    }
}
