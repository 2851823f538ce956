package io.aevum.server.internal.process;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.LogLevel;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.text.MessageFormat;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.ResourceBundle;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A log in the line format that tools expect of Redis, on the console or in {@code logfile}. Any thread may use it. */
public final class ConsoleLog implements System.Logger {
    private static final List<String> MONTHS =
            List.of("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec");
    private static final Pattern CONTROLS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

    private final long pid = ProcessHandle.current().pid();
    private final @Nullable Path file;
    private final Consumer<String> console;
    private final UserDataFilter filter;
    private volatile LogLevel threshold;

    /**
     * Opens the log that the config asks for.
     *
     * @param console takes each entry if there is no {@code logfile}, or when that cannot be written
     */
    public ConsoleLog(Config config, Consumer<String> console) throws IOException {
        this.file = config.path(Settings.LOGFILE);
        this.console = console;
        this.filter = new UserDataFilter(config);
        this.threshold = config.get(Settings.LOGLEVEL);
        config.onChange(List.of(Settings.LOGLEVEL), () -> threshold = config.get(Settings.LOGLEVEL));
        if (file != null) {
            try {
                append(file, "");
            } catch (IOException e) {
                throw new IOException("cannot open the logfile " + file + ": " + FileErrors.cause(e), e);
            }
        }
    }

    /** The text without anything that could end a line or steer a terminal. */
    public static String printable(@Nullable String text) {
        return CONTROLS.matcher(String.valueOf(text)).replaceAll(" ");
    }

    static String format(String format, Object @Nullable ... values) {
        return values == null || values.length == 0 ? format : MessageFormat.format(format, values);
    }

    /** Like {@code 05 Jan 2030 09:03:07.042}. A DateTimeFormatter would load locale data, which delays the start. */
    static String timestamp(LocalDateTime time) {
        return padded(time.getDayOfMonth(), 2) + " " + MONTHS.get(time.getMonthValue() - 1) + " " + time.getYear() + " "
                + padded(time.getHour(), 2) + ":" + padded(time.getMinute(), 2) + ":" + padded(time.getSecond(), 2)
                + "."
                + padded(time.get(ChronoField.MILLI_OF_SECOND), 3);
    }

    private static String padded(int number, int width) {
        String digits = Integer.toString(number);
        return "0".repeat(width - digits.length()) + digits;
    }

    @Override
    public String getName() {
        return "io.aevum.server";
    }

    @Override
    public boolean isLoggable(Level level) {
        return threshold.admits(level);
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        if (!isLoggable(level)) {
            return;
        }
        String time = timestamp(LocalDateTime.now(ZoneId.systemDefault()));
        StringBuilder entry = new StringBuilder(
                pid + ":M " + time + " " + LogLevel.of(level).mark() + " " + printable(filter.apply(message)));
        if (thrown != null) {
            StringWriter trace = new StringWriter();
            thrown.printStackTrace(new PrintWriter(trace));
            // Indented, since an exception's message may hold a user's text.
            trace.toString().lines().forEach(line -> entry.append("\n    ").append(printable(filter.apply(line))));
        }
        write(entry.toString());
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        if (isLoggable(level)) {
            log(level, bundle, format(format, values), (Throwable) null);
        }
    }

    private synchronized void write(String entry) {
        if (file == null) {
            console.accept(entry);
            return;
        }
        try {
            append(file, entry + "\n");
        } catch (IOException e) {
            console.accept(entry + " (not in the logfile: " + printable(FileErrors.cause(e)) + ")");
        }
    }

    /** Opens the file each time, so that it can be rotated with no signal. */
    private static void append(Path file, String text) throws IOException {
        Files.write(file, text.getBytes(StandardCharsets.UTF_8), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
