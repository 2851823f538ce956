package io.aevum.server.internal.wiring;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.LogLevel;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.util.List;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** An embedded server's log: the host's, with notices turned down to DEBUG so that by default it says nothing. */
public final class EmbeddedLog implements System.Logger {
    private final System.Logger host = System.getLogger("io.aevum.server");
    private volatile LogLevel threshold = LogLevel.NOTICE;

    /** The {@code logfile} if there is one, and otherwise the host's log. Either obeys {@code loglevel}. */
    public static System.Logger open(Config config) throws IOException {
        EmbeddedLog log = new EmbeddedLog();
        if (config.path(Settings.LOGFILE) != null) {
            return new ConsoleLog(config, entry -> log.host.log(Level.WARNING, entry));
        }
        Runnable follow = () -> log.threshold = config.get(Settings.LOGLEVEL);
        follow.run();
        config.onChange(List.of(Settings.LOGLEVEL), follow);
        return log;
    }

    @Override
    public String getName() {
        return host.getName();
    }

    @Override
    public boolean isLoggable(Level level) {
        return threshold.admits(level) && host.isLoggable(lowered(level));
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        if (isLoggable(level)) {
            host.log(lowered(level), bundle, ConsoleLog.printable(message), thrown);
        }
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        if (isLoggable(level)) {
            log(level, bundle, ConsoleLog.format(format, values), (Throwable) null);
        }
    }

    private static Level lowered(Level level) {
        return level == Level.INFO ? Level.DEBUG : level;
    }
}
