package io.aevum.bench.soak;

import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads what a server's JVM holds, from {@code jcmd} and {@code /proc}. The JVM must track its native memory. */
public final class Gauges {
    private static final Pattern LIVE_BYTES = Pattern.compile("Total +\\d+ +(\\d+)");

    /** Direct buffers count as "Other", also those that were made without the JDK's buffer pool. */
    private static final Pattern DIRECT_KILOBYTES = Pattern.compile("Other \\(reserved=\\d+KB, committed=(\\d+)KB");

    private Gauges() {}

    /**
     * The histogram forces a full collection under any collector, so the heap and direct figures hold no garbage, however
     * seldom the JVM collects by itself. Resident memory is read before that collection can shrink the heap.
     */
    public static Reading read(ServerProcess server) throws IOException {
        double residentMegabytes = server.residentMegabytes();
        return new Reading(
                diagnose(server, "GC.class_histogram", LIVE_BYTES) / 1e6,
                diagnose(server, "VM.native_memory", DIRECT_KILOBYTES) * 1024 / 1e6,
                residentMegabytes,
                entriesOf(server, "task"),
                entriesOf(server, "fd"));
    }

    private static double diagnose(ServerProcess server, String command, Pattern figure) throws IOException {
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        Process process = new ProcessBuilder(jcmd.toString(), Long.toString(server.pid()), command)
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        Matcher found = figure.matcher(output);
        if (!found.find()) {
            throw new IOException("jcmd " + command + " said: " + output);
        }
        return Double.parseDouble(found.group(1));
    }

    private static long entriesOf(ServerProcess server, String folder) throws IOException {
        try (Stream<Path> entries = Files.list(Path.of("/proc", Long.toString(server.pid()), folder))) {
            return entries.count();
        }
    }
}
