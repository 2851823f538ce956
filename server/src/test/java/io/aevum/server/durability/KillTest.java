package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Call;
import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills a server's JVM in the middle of its work: writing to large keys, evicting, saving and feeding a replica. The JVM that checks one round is the victim of the next.
 */
class KillTest {
    private static final int ROUNDS = Integer.getInteger("kill.rounds", 3);
    private static final int WRITERS = 4;

    /** Each writer's hash has this many fields, which it overwrites in turn. */
    private static final int FIELDS = 400;

    private static final String PADDING = " " + "p".repeat(2000);

    /** Keys that may be evicted take what the others leave of {@code maxmemory}. */
    private static final String FILL = """
        for writer = 0, ARGV[1] - 1 do
          for field = 0, ARGV[2] - 1 do redis.call('hset', 'hash' .. writer, field, 0 .. ARGV[3]) end
        end
        for i = 1, 150 do redis.call('set', 'cached' .. i, string.rep(ARGV[3], 10), 'ex', 900000) end""";

    private final long[] acknowledged = new long[WRITERS];

    private final TestServer replica = TestServer.start();
    private long evicted;

    @TempDir
    Path folder;

    @AfterEach
    void stopReplica() {
        replica.close();
    }

    @Test
    void noAcknowledgedWriteIsLostUnderAlways() throws Exception {
        Random random = new Random(0);
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (int round = 0; round < ROUNDS; round++) {
                List<Future<?>> work = new ArrayList<>();
                try (ForkedServer server = restart(round)) {
                    // In every other round the kill may find the full sync still in progress.
                    attachReplica(server, round % 2 == 0);
                    Semaphore snapshots = new Semaphore(0);
                    Semaphore writes = new Semaphore(0);
                    for (int i = 0; i < WRITERS; i++) {
                        int writer = i;
                        RespClient client = server.connect();
                        work.add(threads.submit(() -> untilKilled(() -> write(client, writer, writes))));
                    }
                    RespClient operator = server.connect();
                    work.add(threads.submit(() -> untilKilled(() -> askForSnapshots(operator, snapshots))));
                    take(snapshots, 1 + random.nextInt(5));
                    writes.drainPermits();
                    evicted += Long.parseLong(server.connect().info("evicted_keys"));
                    take(writes, 1 + random.nextInt(40));
                } // Closing a forked server sends it SIGKILL.
                for (Future<?> each : work) {
                    each.get();
                }
                if (round % 2 == 0) {
                    try (RespClient client = RespClient.connect(replica.port())) {
                        client.call("REPLICAOF", "NO", "ONE");
                        IntStream.range(0, WRITERS)
                                .forEach(writer -> assertThat(countOfWholeTransactions(client, writer))
                                        .isLessThanOrEqualTo(acknowledged[writer] + 1));
                    }
                }
            }
            try (ForkedServer last = restart(ROUNDS)) {
                attachReplica(last, true);
            }
            assertThat(evicted).isPositive();
        } finally {
            threads.shutdownNow();
        }
    }

    /** Each writer's transactions are all there and whole. One more may be, whose reply the kill cut off. */
    private ForkedServer restart(int round) {
        ForkedServer server = ForkedServer.start(
                "64m",
                "dir",
                folder.toString(),
                "appendonly",
                "yes",
                "appendfsync",
                "always",
                "maxmemory",
                "6mb",
                "maxmemory-policy",
                "volatile-lru",
                "repl-diskless-sync-delay",
                "0",
                "repl-diskless-sync",
                round % 4 < 2 ? "yes" : "no");
        try {
            RespClient client = server.connect();
            if (round == 0) {
                assertThat(client.call("EVAL", FILL, 0, WRITERS, FIELDS, PADDING))
                        .isEqualTo(Resp.NIL);
            }
            for (int writer = 0; writer < WRITERS; writer++) {
                long count = countOfWholeTransactions(client, writer);
                assertThat(count).as("after %d kills", round).isBetween(acknowledged[writer], acknowledged[writer] + 1);

                acknowledged[writer] = count;
            }
            return server;
        } catch (RuntimeException | AssertionError e) {
            server.close();
            throw e;
        }
    }

    /** Checks that a writer's keys are all as they were after the same transaction, and returns its number. */
    private static long countOfWholeTransactions(RespClient client, int writer) {
        Resp counter = client.call("GET", "count" + writer);
        long count = counter.equals(Resp.NIL) ? 0 : Long.parseLong(counter.text());
        assertThat(client.call("LLEN", "list" + writer).integer()).isEqualTo(count);
        List<String> hash = client.call("HGETALL", "hash" + writer).texts();
        assertThat(hash).hasSize(2 * FIELDS);
        for (int i = 0; i < hash.size(); i += 2) {
            long lastWrite = count - Math.floorMod(count - Long.parseLong(hash.get(i)), FIELDS);
            assertThat(hash.get(i + 1)).isEqualTo(Math.max(lastWrite, 0) + PADDING);
        }
        return count;
    }

    private void attachReplica(ForkedServer primary, boolean waitsForSync) {
        try (RespClient client = RespClient.connect(replica.port())) {
            client.call("REPLICAOF", "127.0.0.1", primary.port());
            if (waitsForSync) {
                RespClient onPrimary = primary.connect();
                onPrimary.call("SET", "attached", primary.port());
                assertThat(onPrimary.call("WAIT", 1, 0).integer()).isOne();
                for (int writer = 0; writer < WRITERS; writer++) {
                    assertThat(countOfWholeTransactions(client, writer)).isEqualTo(acknowledged[writer]);
                }
            }
        }
    }

    private void write(RespClient client, int writer, Semaphore writes) {
        while (true) {
            long number = acknowledged[writer] + 1;
            List<Resp> replies = Call.pipeline(
                    client,
                    List.of(
                            Call.of("MULTI"),
                            Call.of("INCR", "count" + writer),
                            Call.of("RPUSH", "list" + writer, "x"),
                            Call.of("HSET", "hash" + writer, Long.toString(number % FIELDS), number + PADDING),
                            Call.of("SET", "cached" + writer + ":" + number, PADDING.repeat(10), "EX", "900000"),
                            Call.of("EXEC")));
            if (replies.contains(Resp.CLOSED)) {
                return;
            }
            assertThat(replies.get(replies.size() - 1).items().subList(0, 2))
                    .extracting(Resp::integer)
                    .containsOnly(number);
            acknowledged[writer] = number;
            writes.release();
        }
    }

    /** Takes turns, so that the kill nearly always finds a rewrite or a save in progress. */
    private static void askForSnapshots(RespClient client, Semaphore snapshots) {
        for (int started = 0; true; ) {
            Resp info = client.call("INFO", "persistence");
            if (info.equals(Resp.CLOSED)) {
                return;
            }
            assertThat(info.text()).doesNotContain("status:err");
            if (!info.text().contains("in_progress:1")) {
                client.call(started++ % 3 == 1 ? "BGSAVE" : "BGREWRITEAOF");
                snapshots.release();
            }
        }
    }

    private static void untilKilled(Runnable work) {
        try {
            work.run();
        } catch (UncheckedIOException killed) {
            // The connection was reset in the middle of a request or a reply.
        }
    }

    private static void take(Semaphore progress, int count) throws InterruptedException {
        assertThat(progress.tryAcquire(count, RespClient.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as("the server makes progress")
                .isTrue();
    }
}
