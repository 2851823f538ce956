package io.aevum.bench;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One workload of {@code redis-benchmark}: 50 clients, 16-byte values and a million keys.
 *
 * @param test the name that its {@code -t} knows it by, or {@code evalsha} for {@link TokenBucket}
 */
record Load(String test, int pipeline) {
    private static final int KEYS = 1_000_000;
    private static final int VALUE_LENGTH = 16;
    private static final int FILL_BATCH = 1000;
    private static final int PROBE_BATCHES = 5000;
    private static final int RATE_COLUMN = 1;
    private static final int P99_COLUMN = 6;
    private static final Pattern SHELL_TIMES = Pattern.compile("(\\d+)m([\\d.]+)s (\\d+)m([\\d.]+)s");

    /**
     * What one run showed.
     *
     * @param generatorLoad the share of a core that redis-benchmark itself took; near 1, it is what set the pace
     */
    record Result(double perSecond, double cpuMicros, double p99Millis, double generatorLoad) {}

    /** Stores every key that the workloads can ask for. */
    static void fill(ServerProcess server) throws IOException {
        fill(server, KEYS);
    }

    static void fill(ServerProcess server, int keys) throws IOException {
        String value = "x".repeat(VALUE_LENGTH);
        String confirmations = "+OK\r\n".repeat(FILL_BATCH);
        try (Socket socket = server.connect()) {
            OutputStream out = socket.getOutputStream();
            InputStream in = socket.getInputStream();
            for (int first = 0; first < keys; first += FILL_BATCH) {
                StringBuilder batch = new StringBuilder();
                for (int key = first; key < first + FILL_BATCH; key++) {
                    batch.append(String.format(
                            Locale.ROOT,
                            "*3\r\n$3\r\nSET\r\n$16\r\nkey:%012d\r\n$%d\r\n%s\r\n",
                            key,
                            VALUE_LENGTH,
                            value));
                }
                out.write(batch.toString().getBytes(StandardCharsets.US_ASCII));
                if (!new String(in.readNBytes(confirmations.length()), StandardCharsets.US_ASCII)
                        .equals(confirmations)) {
                    throw new IOException("the server refused a SET");
                }
            }
        }
    }

    /** Warms a server with this load, and returns how many requests it then answers in about the given time. */
    int calibrate(ServerProcess server, int millis) throws IOException, InterruptedException {
        // The probe meets a cold server, so it only sizes the run whose rate is believed.
        Result probe = run(server, PROBE_BATCHES * pipeline);
        return requestsIn(millis, run(server, requestsIn(millis, probe)));
    }

    /** A run that lasts about the given time. */
    Trial<Result> trial(ServerProcess server, int millis) throws IOException, InterruptedException {
        int requests = calibrate(server, millis);
        return () -> run(server, requests);
    }

    private int requestsIn(int millis, Result pace) {
        int batches = (int) Math.min(pace.perSecond() * millis / 1e3, Integer.MAX_VALUE) / pipeline;
        return Math.max(batches, PROBE_BATCHES) * pipeline;
    }

    Result run(ServerProcess server, int requests) throws IOException, InterruptedException {
        String command = String.format(
                Locale.ROOT,
                "redis-benchmark -h 127.0.0.1 -p %d -c 50 -d %d -r %d -n %d -P %d --csv %s && times",
                server.port(),
                VALUE_LENGTH,
                KEYS,
                requests,
                pipeline,
                test.equals("evalsha") ? TokenBucket.loadInto(server) : "-t " + test);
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
        return new Result(
                Double.parseDouble(row.get(RATE_COLUMN)),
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
