package io.aevum.bench;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A server under test, in a process of its own on a free loopback port. */
final class ServerProcess implements AutoCloseable {
    private static final Duration START_LIMIT = Duration.ofMinutes(3);

    private final Process process;
    private final int port;

    /** Runs a command with {@code --port} added, and waits until it listens. */
    ServerProcess(List<String> command) throws IOException, InterruptedException {
        this(command, Redirect.DISCARD);
    }

    ServerProcess(List<String> command, Redirect output) throws IOException, InterruptedException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
        List<String> words = new ArrayList<>(command);
        words.addAll(List.of("--port", Integer.toString(port)));
        process = new ProcessBuilder(words)
                .redirectOutput(output)
                .redirectError(Redirect.INHERIT)
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        long deadline = System.nanoTime() + START_LIMIT.toNanos();
        while (!isListening()) {
            if (!process.isAlive() || System.nanoTime() - deadline > 0) {
                throw new IOException(command.get(0) + " did not start");
            }
            Thread.sleep(20);
        }
    }

    /** Runs Redis or Aevum, on loopback and without snapshots. */
    static ServerProcess redisLike(String... command) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(List.of(command));
        words.addAll(List.of("--bind", "127.0.0.1", "--save", ""));
        return new ServerProcess(words);
    }

    int port() {
        return port;
    }

    Socket connect() throws IOException {
        return new Socket(InetAddress.getLoopbackAddress(), port);
    }

    /** Sends one command on a connection of its own, and returns the first string or number of its reply. */
    String ask(String... words) throws IOException {
        try (Client client = new Client(connect())) {
            return client.call(words).get(0);
        }
    }

    /** The memory in RAM of the process and its children, with each page that they share counted once. Linux only. */
    long residentBytes() {
        return Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .mapToLong(ServerProcess::proportionalBytes)
                .sum();
    }

    private static long proportionalBytes(ProcessHandle process) {
        try {
            return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "smaps_rollup")).stream()
                    .filter(line -> line.startsWith("Pss:"))
                    .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        } catch (IOException ended) {
            return 0;
        }
    }

    /** The user and system time of all its threads, the collector's and the compiler's included. */
    long cpuNanos() {
        return process.info().totalCpuDuration().orElseThrow().toNanos();
    }

    /** Sends an empty line to its standard input, and reads one from its output, which must be a pipe. */
    String prompt() throws IOException {
        process.getOutputStream().write('\n');
        process.getOutputStream().flush();
        String line = process.inputReader(StandardCharsets.UTF_8).readLine();
        if (line == null) {
            throw new IOException("the server has ended");
        }
        return line;
    }

    /** Leaves two servers alone for a while, and prints the share of a core that each took. */
    static void reportIdle(int seconds, String firstName, ServerProcess first, String secondName, ServerProcess second)
            throws InterruptedException {
        long firstBefore = first.cpuNanos();
        long secondBefore = second.cpuNanos();
        Thread.sleep(seconds * 1000L);
        System.out.printf(
                Locale.ROOT,
                "%nIdle for %d s: %s %.1f%% of a core, %s %.1f%%.%n",
                seconds,
                firstName,
                (first.cpuNanos() - firstBefore) / 1e7 / seconds,
                secondName,
                (second.cpuNanos() - secondBefore) / 1e7 / seconds);
    }

    @Override
    public void close() {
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
