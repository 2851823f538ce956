package io.aevum.bench.servers;

import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** What a server's {@code INFO} said at one moment. */
public record Info(List<String> lines) {
    private static final Duration WAIT_LIMIT = Duration.ofMinutes(3);
    private static final int POLL_MILLIS = 20;

    public static Info of(ServerProcess server) throws IOException {
        return new Info(server.ask("INFO").lines().toList());
    }

    /** Waits until a field has a value. */
    public static void await(ServerProcess server, String field, String value)
            throws IOException, InterruptedException {
        long deadline = System.nanoTime() + WAIT_LIMIT.toNanos();
        while (!of(server).text(field).equals(value)) {
            if (System.nanoTime() - deadline > 0) {
                throw new IOException(field + " is " + of(server).text(field) + ", and did not become " + value);
            }
            Thread.sleep(POLL_MILLIS);
        }
    }

    public boolean has(String field) {
        return lines.stream().anyMatch(line -> line.startsWith(field + ":"));
    }

    public String text(String field) throws IOException {
        String prefix = field + ":";
        return lines.stream()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .findFirst()
                .orElseThrow(() -> new IOException("INFO has no " + field));
    }

    public double number(String field) throws IOException {
        return Double.parseDouble(text(field));
    }

    public double mainThreadSeconds() throws IOException {
        return number("used_cpu_sys_main_thread") + number("used_cpu_user_main_thread");
    }
}
