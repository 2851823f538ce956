package io.aevum.server.internal.wiring;

import io.aevum.server.internal.bytes.Text;
import java.io.PrintStream;
import java.text.MessageFormat;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** The standalone server's log, in the line format that tools expect of Redis. */
final class ConsoleLog implements System.Logger {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("dd MMM yyyy HH:mm:ss.SSS", Locale.US);

    private final PrintStream out;
    private final long pid = ProcessHandle.current().pid();

    ConsoleLog(PrintStream out) {
        this.out = out;
    }

    @Override
    public String getName() {
        return "io.aevum.server";
    }

    @Override
    public boolean isLoggable(Level level) {
        return level.getSeverity() >= Level.INFO.getSeverity();
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        if (isLoggable(level)) {
            String time = TIME.format(LocalDateTime.now(ZoneId.systemDefault()));
            out.println(pid + ":M " + time + (level == Level.INFO ? " * " : " # ") + Text.oneLine(message));
            if (thrown != null) {
                thrown.printStackTrace(out);
            }
        }
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        String message = values == null || values.length == 0 ? format : MessageFormat.format(format, values);
        log(level, bundle, message, (Throwable) null);
    }
}
