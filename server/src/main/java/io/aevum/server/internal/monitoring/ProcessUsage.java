package io.aevum.server.internal.monitoring;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What the operating system says of this process. Each figure is null where it does not say. */
public final class ProcessUsage {
    /** Linux gives CPU time in hundredths of a second, whatever the kernel's own tick. */
    private static final double TICKS_PER_SECOND = 100;
    /** Where user time is in a {@code stat} file, counted from the field after the name. System time follows it. */
    private static final int USER_TIME_FIELD = 11;

    /** CPU time, in seconds. */
    public record CpuTime(double user, double system) {}

    private ProcessUsage() {}

    public static @Nullable Long residentBytes() {
        return kilobytes("/proc/self/status", "VmRSS:");
    }

    /** Reads a figure in kilobytes, and returns it in bytes. */
    private static @Nullable Long kilobytes(String file, String label) {
        return read(file)
                .lines()
                .filter(line -> line.startsWith(label))
                .map(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024)
                .findAny()
                .orElse(null);
    }

    public static @Nullable CpuTime ofProcess() {
        return parseStat(read("/proc/self/stat"));
    }

    public static @Nullable CpuTime ofCurrentThread() {
        CpuTime time = parseStat(read("/proc/thread-self/stat"));
        if (time != null || !hasManagement()) {
            return time;
        }
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        if (!threads.isCurrentThreadCpuTimeSupported() || !threads.isThreadCpuTimeEnabled()) {
            return null;
        }
        long user = threads.getCurrentThreadUserTime();
        return new CpuTime(user / 1e9, Math.max(threads.getCurrentThreadCpuTime() - user, 0) / 1e9);
    }

    /** The calling thread's CPU time in seconds, as finely as the JVM knows it. Without JMX, the time that has passed. */
    public static double threadSeconds() {
        boolean isKnown = hasManagement() && ManagementFactory.getThreadMXBean().isCurrentThreadCpuTimeSupported();
        long nanos = isKnown ? ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() : -1;
        return (nanos < 0 ? System.nanoTime() : nanos) / 1e9;
    }

    /** The machine's memory. */
    public static @Nullable Long systemBytes() {
        return kilobytes("/proc/meminfo", "MemTotal:");
    }

    static boolean hasManagement() {
        return ModuleLayer.boot().findModule("jdk.management").isPresent();
    }

    private static @Nullable CpuTime parseStat(String stat) {
        // The name is in parentheses, and may itself hold spaces and parentheses.
        String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", -1);
        if (fields.length <= USER_TIME_FIELD + 1) {
            return null;
        }
        return new CpuTime(
                Long.parseLong(fields[USER_TIME_FIELD]) / TICKS_PER_SECOND,
                Long.parseLong(fields[USER_TIME_FIELD + 1]) / TICKS_PER_SECOND);
    }

    /** Empty where there is no such file. */
    private static String read(String file) {
        try {
            return Files.readString(Path.of(file), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            return "";
        }
    }
}
