package io.aevum.bench.servers;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.Map;

/**
 * The user and system time of all the threads of a process.
 *
 * <p>The total for a process comes in steps of 10 ms, which is coarse for a short run. Linux also gives each thread's time
 * in nanoseconds, but forgets it when the thread ends. Either can only fall short of the truth, so the larger one is taken.
 */
final class CpuClock {
    private final ProcessHandle process;
    private final Map<String, Long> nanosByThread = new HashMap<>();

    CpuClock(ProcessHandle process) {
        this.process = process;
    }

    synchronized long nanos() {
        long total = process.info().totalCpuDuration().orElseThrow().toNanos();
        File[] threads = new File("/proc/" + process.pid() + "/task").listFiles();
        if (threads != null) {
            for (File thread : threads) {
                nanosByThread.merge(thread.getName(), nanosOf(thread), Math::max);
            }
        }
        return Math.max(
                total,
                nanosByThread.values().stream().mapToLong(Long::longValue).sum());
    }

    private static long nanosOf(File thread) {
        try {
            String fields = Files.readString(thread.toPath().resolve("schedstat"));
            return Long.parseLong(fields.substring(0, fields.indexOf(' ')));
        } catch (IOException ended) {
            return 0;
        }
    }
}
