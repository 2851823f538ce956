package io.aevum.bench.load;

import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A workload that {@code redis-benchmark} generates. It fails at the first error reply.
 *
 * @param keys how many keys or members it picks from
 * @param arguments the rest of its command line, which no shell may find anything to expand in
 */
public record Load(String title, int pipeline, int keys, String arguments) implements Workload {
    private static final int RATE_COLUMN = 1;
    private static final int P99_COLUMN = 6;
    private static final Pattern SHELL_TIMES = Pattern.compile("(\\d+)m([\\d.]+)s (\\d+)m([\\d.]+)s");

    /** One of its own tests, by the name that its {@code -t} knows. */
    public static Load test(String name, int pipeline, int keys) {
        return new Load(name.toUpperCase(Locale.ROOT), pipeline, keys, "-d " + Fill.VALUE.length() + " -t " + name);
    }

    @Override
    public Rate run(ServerProcess server, int requests) throws IOException, InterruptedException {
        String command = String.format(
                Locale.ROOT,
                "redis-benchmark -h 127.0.0.1 -p %d -c %d -r %d -n %d -P %d --csv %s && times",
                server.port(),
                CLIENTS,
                keys,
                requests,
                pipeline,
                arguments);
        long cpuBefore = server.cpuNanos();
        long start = System.nanoTime();
        Process generator = new ProcessBuilder("sh", "-c", command)
                .redirectErrorStream(true)
                .start();
        List<String> lines =
                generator.inputReader(StandardCharsets.UTF_8).lines().toList();
        if (generator.waitFor() != 0) {
            throw new IOException(command + " failed: " + lines);
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        double cpuMicros = (server.cpuNanos() - cpuBefore) / 1e3 / requests;
        // The last line of the table is followed by the two lines of the shell's "times".
        List<String> row = List.of(lines.get(lines.size() - 3).replace("\"", "").split(","));
        return new Rate(
                Double.parseDouble(row.get(RATE_COLUMN).replace("inf", "Infinity")),
                cpuMicros,
                Double.parseDouble(row.get(P99_COLUMN)),
                cpuSeconds(lines.get(lines.size() - 1)) / seconds);
    }

    private static double cpuSeconds(String times) throws IOException {
        Matcher parts = SHELL_TIMES.matcher(times);
        if (!parts.matches()) {
            throw new IOException("cannot read the shell's times: " + times);
        }
        return 60.0 * (Integer.parseInt(parts.group(1)) + Integer.parseInt(parts.group(3)))
                + Double.parseDouble(parts.group(2))
                + Double.parseDouble(parts.group(4));
    }
}
