package io.aevum.bench.servers;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A server under test, in a process of its own on a free loopback port. */
public final class ServerProcess implements AutoCloseable {
    private static final Duration START_LIMIT = Duration.ofMinutes(3);
    private static final int START_POLL_MILLIS = 2;
    private static final Duration QUIET_SPAN = Duration.ofMillis(100);
    private static final Duration QUIET_LIMIT = Duration.ofSeconds(10);

    private final Process process;
    private final CpuClock cpu;
    private final int port;

    /** Runs a command with {@code --port} added, and waits until it listens. */
    public ServerProcess(List<String> command, Redirect output) throws IOException, InterruptedException {
        this(command, Map.of(), output);
    }

    ServerProcess(List<String> command, Map<String, String> environment, Redirect output)
            throws IOException, InterruptedException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
        List<String> words = new ArrayList<>(command);
        words.addAll(List.of("--port", Integer.toString(port)));
        ProcessBuilder builder =
                new ProcessBuilder(words).redirectOutput(output).redirectError(Redirect.INHERIT);
        builder.environment().putAll(environment);
        process = builder.start();
        cpu = new CpuClock(process.toHandle());
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        long deadline = System.nanoTime() + START_LIMIT.toNanos();
        while (!isListening()) {
            if (!process.isAlive() || System.nanoTime() - deadline > 0) {
                throw new IOException(command.get(0) + " did not start");
            }
            Thread.sleep(START_POLL_MILLIS);
        }
    }

    public int port() {
        return port;
    }

    public long pid() {
        return process.pid();
    }

    public boolean isJvm() {
        return process.info().command().orElseThrow().endsWith("/java");
    }

    public Client connect() throws IOException {
        return new Client(port);
    }

    /** Sends one command on a connection of its own, and returns the first string or number of its reply. */
    public String ask(String... words) throws IOException {
        try (Client client = connect()) {
            return client.call(words).get(0);
        }
    }

    /** The memory in RAM of the process, as {@code top} shows it. Linux only. */
    public double residentMegabytes() throws IOException {
        return megabytes(process.pid(), "smaps_rollup", "Rss:");
    }

    /** The most memory that the process has had in RAM since it started. Linux only. */
    public double peakResidentMegabytes() throws IOException {
        return megabytes(process.pid(), "status", "VmHWM:");
    }

    /** The memory in RAM of the process and its children, with each page that they share counted once. Linux only. */
    public double megabytesWithChildren() throws IOException {
        double sum = megabytes(process.pid(), "smaps_rollup", "Pss:");
        for (ProcessHandle child : process.descendants().toList()) {
            try {
                sum += megabytes(child.pid(), "smaps_rollup", "Pss:");
            } catch (IOException ended) {
                return megabytes(process.pid(), "smaps_rollup", "Pss:");
            }
        }
        return sum;
    }

    private static double megabytes(long pid, String file, String field) throws IOException {
        return Files.readAllLines(Path.of("/proc", Long.toString(pid), file)).stream()
                .filter(line -> line.startsWith(field))
                .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
                .sum();
    }

    /** The user and system time of all its threads, the collector's and the compiler's included. */
    public long cpuNanos() {
        return cpu.nanos();
    }

    /** Waits until it is all but idle, so that its compiler or collector does not run into what is measured next. */
    public void awaitQuiet() throws InterruptedException {
        long deadline = System.nanoTime() + QUIET_LIMIT.toNanos();
        long before;
        do {
            before = cpuNanos();
            Thread.sleep(QUIET_SPAN.toMillis());
        } while (cpuNanos() - before > QUIET_SPAN.toNanos() / 10 && System.nanoTime() - deadline < 0);
    }

    /** Sends an empty line to its standard input, and reads one from its output, which must be a pipe. */
    public String prompt() throws IOException {
        process.getOutputStream().write('\n');
        process.getOutputStream().flush();
        String line = process.inputReader(StandardCharsets.UTF_8).readLine();
        if (line == null) {
            throw new IOException("the server has ended");
        }
        return line;
    }

    /** Leaves servers alone for a while, and words the share of a core that each took. */
    public static String idleShares(int seconds, List<String> names, List<ServerProcess> servers)
            throws InterruptedException {
        long[] before = servers.stream().mapToLong(ServerProcess::cpuNanos).toArray();
        Thread.sleep(seconds * 1000L);
        List<String> shares = new ArrayList<>();
        for (int i = 0; i < before.length; i++) {
            double percent = (servers.get(i).cpuNanos() - before[i]) / 1e7 / seconds;
            shares.add(String.format(Locale.ROOT, "%s %.1f%%", names.get(i), percent));
        }
        return "\nThe share of a core when idle for " + seconds + " s: " + String.join(", ", shares) + ".";
    }

    /** Leaves two servers alone for a while, and words the share of a core that each took. */
    public static String idleShares(
            int seconds, String firstName, ServerProcess first, String secondName, ServerProcess second)
            throws InterruptedException {
        return idleShares(seconds, List.of(firstName, secondName), List.of(first, second));
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }

    private boolean isListening() {
        try {
            connect().close();
            return true;
        } catch (IOException notYet) {
            return false;
        }
    }
}
