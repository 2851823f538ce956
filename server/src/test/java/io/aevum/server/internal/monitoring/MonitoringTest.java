package io.aevum.server.internal.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.internal.catalog.LatencyHistogram;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MonitoringTest {
    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock, "enable-debug-command", "local");
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void timeAndMonitorFollowTheServersClock() {
        clock.set(Instant.ofEpochSecond(1_700_000_000, 42_000));
        RespClient monitor = server.connect();
        monitor.call("MONITOR");

        assertThat(client.call("TIME").texts()).containsExactly("1700000000", "42");
        assertThat(monitor.read().text()).matches("1700000000\\.000042 \\[0 127\\.0\\.0\\.1:\\d+] \"TIME\"");
    }

    @Test
    void theSlowLogHidesSecrets() {
        client.call("CONFIG", "SET", "slowlog-log-slower-than", 0);
        client.call("CONFIG", "SET", "requirepass", "hunter2");

        assertThat(client.call("SLOWLOG", "GET", 1).item(0).item(3).texts())
                .containsExactly("CONFIG", "SET", "requirepass", "(redacted)");
    }

    @Test
    void aCollectionIsCountedAndBecomesALatencyEvent() {
        client.call("CONFIG", "SET", "latency-monitor-threshold", 1);
        long before = figure("gc_pauses");

        await().until(() -> {
            System.gc();
            return !client.call("LATENCY", "HISTORY", "gc-pause").items().isEmpty();
        });

        assertThat(figure("gc_pauses")).isGreaterThan(before);
        assertThat(figure("gc_pause_max_ms")).isPositive();
        assertThat(figure("gc_pause_total_ms")).isPositive();
    }

    @Test
    void theLoopsTimeIncludesASlowCommand() {
        client.call("DEBUG", "SLEEP", "0.02");

        await().until(() -> figure("eventloop_duration_max") >= 20_000);
        assertThat(figure("eventloop_duration_sum")).isGreaterThanOrEqualTo(20_000);
        assertThat(figure("eventloop_cycles")).isPositive();
    }

    @Test
    void usedMemoryFollowsTheDataAndItsPeakStays() {
        // Small values, since a large one is charged for the collector's whole regions.
        for (int key = 0; key < 320; key++) {
            client.call("SET", key, "x".repeat(10_000));
        }
        await().until(() -> client.info("used_memory_human").matches("3\\.\\d\\dM"));
        client.call("FLUSHALL");

        assertThat(figure("used_memory")).isLessThan(1 << 20);
        assertThat(figure("used_memory_peak")).isGreaterThan(3 << 20);
    }

    @Test
    void theGraphScalesItsBarsBetweenTheLowestAndTheHighestSpike() {
        Config config = new Config();
        config.set(Settings.LATENCY_MONITOR_THRESHOLD, 10L);
        ServerClock serverClock = new ServerClock(clock);
        LatencyEvents events = new LatencyEvents(config, serverClock);
        for (long millis : new long[] {9, 10, 50, 100, 30}) {
            events.offer("command", millis * 1_000_000);
            events.offer("command", millis * 500_000);
            clock.advance(Duration.ofSeconds(1));
            serverClock.refresh();
        }

        assertThat(LatencyGraph.draw("command", events.byEvent().get("command"), clock.millis() / 1000)
                        .lines())
                .containsExactly(
                        "command - high 100 ms, low 10 ms (all time high 100 ms)",
                        "-".repeat(80),
                        "  # ",
                        "  | ",
                        " #| ",
                        "_||#",
                        "    ",
                        "4321",
                        "ssss");
    }

    @Test
    void aPercentileIsAtMostAThirtySecondTooHigh() {
        for (long nanos = 0; nanos < 1L << 36; nanos += nanos / 7 + 1) {
            LatencyHistogram histogram = new LatencyHistogram();
            histogram.record(0);
            histogram.record(nanos);
            histogram.record(Long.MAX_VALUE);

            assertThat(histogram.percentile(50)).isBetween(nanos, nanos + nanos / 32);
            assertThat(histogram.countBelow(1024)).isEqualTo(nanos < 1024 ? 2 : 1);
        }
    }

    private long figure(String field) {
        return Long.parseLong(client.info(field));
    }
}
