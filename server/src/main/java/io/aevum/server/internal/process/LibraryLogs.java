package io.aevum.server.internal.process;

import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/**
 * Carries what the event loop and Netty log into the standalone server's log. With no other provider, System.Logger
 * writes to java.util.logging, so that is where this listens.
 */
public final class LibraryLogs extends Handler {
    /** Held here because the JDK forgets a logger, and its level, once nothing refers to it. */
    private final Logger aevum = Logger.getLogger("io.aevum");

    private final Formatter messages = new SimpleFormatter();
    private final System.Logger log;

    private LibraryLogs(System.Logger log) {
        this.log = log;
    }

    /** Takes over the whole JVM's logging. */
    public static void sendTo(System.Logger log) {
        LogManager.getLogManager().reset();
        LibraryLogs handler = new LibraryLogs(log);
        handler.aevum.setLevel(Level.ALL);
        Logger.getLogger("").addHandler(handler);
    }

    @Override
    public void publish(LogRecord record) {
        log.log(translate(record.getLevel().intValue()), messages.formatMessage(record), record.getThrown());
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}

    private static System.Logger.Level translate(int severity) {
        if (severity >= Level.INFO.intValue()) {
            return severity >= Level.WARNING.intValue() ? System.Logger.Level.WARNING : System.Logger.Level.INFO;
        }
        return severity >= Level.FINE.intValue() ? System.Logger.Level.DEBUG : System.Logger.Level.TRACE;
    }
}
