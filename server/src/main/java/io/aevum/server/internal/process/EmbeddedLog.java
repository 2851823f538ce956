package io.aevum.server.internal.process;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.LogLevel;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.ResourceBundle;
import java.util.logging.ConsoleHandler;
import java.util.logging.LogManager;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An embedded server's log: the host's, with notices turned down to DEBUG. In a JVM whose logging nobody has set up,
 * the JDK would print warnings on the console, so there it says nothing unless it was given a {@code loglevel}.
 */
public final class EmbeddedLog implements System.Logger {
    private static final String NAME = "io.aevum.server";

    private final System.Logger host = System.getLogger(NAME);
    private final boolean isAskedFor;
    private final UserDataFilter filter;
    private volatile LogLevel threshold = LogLevel.NOTICE;

    private EmbeddedLog(Config config) {
        this.isAskedFor = config.isGiven(Settings.LOGLEVEL);
        this.filter = new UserDataFilter(config);
    }

    /** The {@code logfile} if there is one, and otherwise the host's log. Either obeys {@code loglevel}. */
    public static System.Logger open(Config config) throws IOException {
        EmbeddedLog log = new EmbeddedLog(config);
        if (config.path(Settings.LOGFILE) != null) {
            return new ConsoleLog(config, entry -> log.log(Level.WARNING, entry));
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
        return threshold.admits(level) && host.isLoggable(lowered(level)) && (isAskedFor || hostHasSetUpLogging());
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        if (isLoggable(level)) {
            // The host would print an exception's message as it is.
            boolean keepsThrown = thrown == null || !filter.hides();
            String text = filter.apply(keepsThrown ? message : message + ": " + thrown);
            host.log(lowered(level), bundle, ConsoleLog.printable(text), keepsThrown ? thrown : null);
        }
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        if (isLoggable(level)) {
            log(level, bundle, ConsoleLog.format(format, values), (Throwable) null);
        }
    }

    /** Whether it has a logging library, a logging file, a handler of its own or a level for Aevum. */
    private static boolean hostHasSetUpLogging() {
        if (System.LoggerFinder.getLoggerFinder().getClass().getModule() != LogManager.class.getModule()
                || LogManager.getLogManager().getClass() != LogManager.class
                || System.getProperty("java.util.logging.config.file") != null
                || System.getProperty("java.util.logging.config.class") != null) {
            return true;
        }
        java.util.logging.Logger logger = java.util.logging.Logger.getLogger(NAME);
        for (; logger.getParent() != null; logger = logger.getParent()) {
            if (logger.getLevel() != null || logger.getHandlers().length > 0) {
                return true;
            }
        }
        return Stream.of(logger.getHandlers()).anyMatch(handler -> handler.getClass() != ConsoleHandler.class);
    }

    private static Level lowered(Level level) {
        return level == Level.INFO ? Level.DEBUG : level;
    }
}
