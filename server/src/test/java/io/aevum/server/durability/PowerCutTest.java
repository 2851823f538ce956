package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.durability.TestDisk.Cut;
import io.aevum.server.durability.TestDisk.Step;
import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Plays one scenario over and over, fails the disk at each step in turn, and cuts the power before every step. */
class PowerCutTest extends DiskFixture {
    private final Map<Map<String, String>, List<Integer>> loaded = new HashMap<>();

    @Test
    void whateverStepFailsTheFilesLoadAndHoldEveryAcknowledgedWrite() {
        int steps = new Scenario(0, 0).play().steps;
        Set<Step> failed = EnumSet.noneOf(Step.class);
        for (int first = 0; first < steps; first++) {
            Set<Step> kinds = new Scenario(first, 1).play().failed;
            failed.addAll(kinds);
            if (kinds.contains(Step.WRITE) || kinds.contains(Step.SYNC)) {
                failed.addAll(new Scenario(first, 2).play().failed); // The cure fails too.
            }
        }
        assertThat(failed).containsExactlyInAnyOrder(Step.values());
    }

    /** What a power cut leaves of the log or of the snapshot, and the writes that clients were told it holds. */
    private record Remains(Map<String, String> files, boolean appendOnly, List<Integer> promised) {}

    private final class Scenario {
        final Set<Step> failed = EnumSet.noneOf(Step.class);
        int steps;

        private final TestDisk failing = new TestDisk();
        private final int firstFailure;
        private final int failures;
        private final List<String> history = new ArrayList<>();
        private final Set<Remains> remains = new LinkedHashSet<>();
        private final List<Integer> acknowledged = new CopyOnWriteArrayList<>();
        private volatile List<Integer> saved = List.of();
        private volatile boolean logging;
        private int writes;

        Scenario(int firstFailure, int failures) {
            this.firstFailure = firstFailure;
            this.failures = failures;
        }

        Scenario play() {
            failing.inject(this::beforeStep);
            try (DiskServer server = DiskServer.start(failing, clock, "appendfsync", "always")) {
                write(server, "");
                switchOn(server);
                write(server, "");
                write(server, "BGREWRITEAOF\r\n");
                awaitHealth(server);
                if (server.connect().call("SAVE").equals(Resp.OK)) {
                    saved = List.copyOf(acknowledged);
                }
                write(server, "");
                awaitHealth(server);
                write(server, "");
            } catch (RuntimeException e) {
                throw new AssertionError("after " + history, e);
            }
            cutPower();
            assertThat(acknowledged).as("after %s", history).hasSizeGreaterThan(1);
            remains.forEach(this::check);
            return this;
        }

        /** Writes twice in one turn, with another command or none in between. */
        private void write(DiskServer server, String between) {
            int first = ++writes;
            int second = ++writes;
            RespClient client = server.connect();
            client.sendRaw("RPUSH list " + first + "\r\n" + between + "RPUSH list " + second + "\r\n");
            note(first, client.read());
            if (!between.isEmpty()) {
                client.read();
            }
            note(second, client.read());
        }

        private void note(int write, Resp reply) {
            if (reply.type() == Resp.Type.INTEGER) {
                acknowledged.add(write);
            }
        }

        private void switchOn(DiskServer server) {
            RespClient client = server.connect();
            awaitThat(
                    "appendonly",
                    () -> client.call("CONFIG", "SET", "appendonly", "yes").equals(Resp.OK));
            write(server, "");
            awaitHealth(server);
            logging = true;
        }

        /** Asks for a rewrite where the server would retry by itself, but only after a second. */
        private void awaitHealth(DiskServer server) {
            awaitThat("a working log", () -> {
                try (RespClient client = server.connect()) {
                    String info = client.call("INFO", "persistence").raw();
                    if (!info.contains("aof_rewrite_in_progress:0")) {
                        return false;
                    }
                    boolean healthy = info.contains("aof_rewrite_scheduled:0") && info.contains("write_status:ok");
                    if (!healthy) {
                        client.call("BGREWRITEAOF");
                    }
                    return healthy;
                }
            });
        }

        private synchronized boolean beforeStep(Step step, Path path) {
            cutPower();
            boolean fails = steps >= firstFailure && steps < firstFailure + failures;
            steps++;
            history.add((fails ? "FAILED " : "") + step + " " + path.getFileName());
            if (fails) {
                failed.add(step);
            }
            return fails;
        }

        private synchronized void cutPower() {
            List<Integer> inLog = logging ? List.copyOf(acknowledged) : List.of();
            List<Integer> inSnapshot = saved;
            for (Cut cut : Cut.values()) {
                Map<String, String> files = byName(failing.after(cut));
                remains.add(new Remains(logAmong(files), true, inLog));
                files.keySet().retainAll(Set.of("dump.rdb"));
                remains.add(new Remains(files, false, inSnapshot));
            }
        }

        private void check(Remains left) {
            try {
                List<Integer> list = loaded.computeIfAbsent(
                        left.files(), files -> load(files, left.appendOnly(), PowerCutTest::readList));
                assertThat(list).isSorted().doesNotHaveDuplicates().containsAll(left.promised());
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(left + " in " + history, e);
            }
        }
    }

    /** Leaves out what no manifest names, so that far fewer sets of files differ and need loading. */
    private static Map<String, String> logAmong(Map<String, String> files) {
        String manifest = files.getOrDefault("appendonlydir/appendonly.aof.manifest", "");
        Map<String, String> log = new HashMap<>(files);
        log.keySet()
                .removeIf(name -> !name.endsWith("/appendonly.aof.manifest")
                        && !manifest.contains(name.replace("appendonlydir/", "file ")));
        return log;
    }

    private static List<Integer> readList(RespClient client) {
        return client.call("LRANGE", "list", 0, -1).texts().stream()
                .map(Integer::valueOf)
                .toList();
    }
}
