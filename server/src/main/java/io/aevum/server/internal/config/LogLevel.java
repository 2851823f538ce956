package io.aevum.server.internal.config;

import java.lang.System.Logger.Level;
import java.util.Locale;

/** The value of {@code loglevel}, from the most talkative up. */
public enum LogLevel {
    DEBUG('.'),
    VERBOSE('-'),
    NOTICE('*'),
    WARNING('#'),
    /** Admits no entry. */
    NOTHING(' ');

    private final char mark;

    LogLevel(char mark) {
        this.mark = mark;
    }

    public static LogLevel of(Level level) {
        return switch (level) {
            case ALL, TRACE -> DEBUG;
            case DEBUG -> VERBOSE;
            case INFO -> NOTICE;
            case WARNING, ERROR, OFF -> WARNING;
        };
    }

    public boolean admits(Level level) {
        return of(level).compareTo(this) >= 0;
    }

    /** What stands for it in a line of the log. */
    public char mark() {
        return mark;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
