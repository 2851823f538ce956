package io.aevum.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** A child process whose output goes to files, so it never blocks on a pipe. Closing it kills it. */
public final class Program implements AutoCloseable {
    /** Long enough for a JVM to start on a loaded machine. */
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    private static final int PORT_ATTEMPTS = 100;

    private final Path outputFile = Files.createTempFile("aevum-test", ".out");
    private final Path errorFile = Files.createTempFile("aevum-test", ".err");
    private final Process process;

    /** What a finished program left. */
    public record Result(int exitCode, String output, String errors) {}

    private Program(ProcessBuilder builder) throws IOException {
        process = builder.redirectOutput(outputFile.toFile())
                .redirectError(errorFile.toFile())
                .start();
    }

    public static Program start(ProcessBuilder builder) {
        try {
            Program program = new Program(builder);
            program.process.getOutputStream().close();
            return program;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Leaves the program's input open for {@link #type}. */
    public static Program startInteractive(ProcessBuilder builder) throws IOException {
        return new Program(builder);
    }

    public static Result run(String... command) {
        return run(new ProcessBuilder(command));
    }

    public static Result run(ProcessBuilder builder) {
        try (Program program = start(builder)) {
            return program.awaitExit();
        }
    }

    public static boolean isInstalled(String name) {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .anyMatch(folder -> new File(folder, name).canExecute());
    }

    /** A loopback port that was free a moment ago, below those that the kernel gives to tests running meanwhile. */
    public static int freePort() {
        for (int attempt = 1; ; attempt++) {
            int port = ThreadLocalRandom.current().nextInt(10_000, 32_000);
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getByName("127.0.0.1"))) {
                return socket.getLocalPort();
            } catch (IOException e) {
                if (attempt == PORT_ATTEMPTS) {
                    throw new UncheckedIOException(e);
                }
            }
        }
    }

    public long pid() {
        return process.pid();
    }

    public void type(String text) throws IOException {
        process.getOutputStream().write(text.getBytes(UTF_8));
        process.getOutputStream().flush();
    }

    public String output() {
        return read(outputFile);
    }

    public String errors() {
        return read(errorFile);
    }

    /** Waits for the text on standard output, and returns false if the program ends without it. */
    public boolean awaitOutput(String text) {
        long start = System.nanoTime();
        while (!output().contains(text)) {
            if (endsWithin(Duration.ofMillis(1))) {
                return output().contains(text);
            }
            if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw giveUp("never printed " + text);
            }
        }
        return true;
    }

    public Result awaitExit() {
        if (!endsWithin(PATIENCE)) {
            throw giveUp("did not end");
        }
        return new Result(process.exitValue(), output(), errors());
    }

    @Override
    public void close() {
        process.destroyForcibly();
        endsWithin(PATIENCE);
        try {
            Files.deleteIfExists(outputFile);
            Files.deleteIfExists(errorFile);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private AssertionError giveUp(String problem) {
        process.destroyForcibly();
        return new AssertionError("the program " + problem + "; it printed:\n" + output() + errors());
    }

    private boolean endsWithin(Duration time) {
        try {
            return process.waitFor(time.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
