package io.aevum.server.internal.process;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Applies {@code hide-user-data-from-log}. A message shows keys, arguments and other text of users only in quotes, so all
 * from its first opening quote to its last quote is dropped. Any thread may use it.
 */
public final class UserDataFilter {
    private static final Pattern QUOTED = Pattern.compile("(?s)(?<!\\w)[\"'](.*[\"']|.*)");

    private volatile boolean hides;

    public UserDataFilter(Config config) {
        Runnable follow = () -> hides = config.get(Settings.HIDE_USER_DATA_FROM_LOG);
        follow.run();
        config.onChange(List.of(Settings.HIDE_USER_DATA_FROM_LOG), follow);
    }

    public String apply(String message) {
        return hides ? QUOTED.matcher(message).replaceFirst("*redacted*") : message;
    }

    boolean hides() {
        return hides;
    }
}
