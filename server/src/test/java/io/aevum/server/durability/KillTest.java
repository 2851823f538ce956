package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills a server's JVM in the middle of its work. The JVM that checks one round is the victim of the next. */
class KillTest {
    private static final int ROUNDS = Integer.getInteger("kill.rounds", 3);
    private static final int WRITERS = 4;

    private final long[] acknowledged = new long[WRITERS];

    @TempDir
    Path folder;

    @Test
    void noAcknowledgedWriteIsLostUnderAlways() throws Exception {
        Random random = new Random(0);
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (int round = 0; round < ROUNDS; round++) {
                List<Future<?>> work = new ArrayList<>();
                try (ForkedServer server = restart(round)) {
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
                    take(writes, 1 + random.nextInt(40));
                } // Closing a forked server sends it SIGKILL.
                for (Future<?> each : work) {
                    each.get();
                }
            }
            restart(ROUNDS).close();
        } finally {
            threads.shutdownNow();
        }
    }

    /** Each writer's transactions are all there and whole. One more may be, whose reply the kill cut off. */
    private ForkedServer restart(int round) {
        ForkedServer server =
                ForkedServer.start("64m", "dir", folder.toString(), "appendonly", "yes", "appendfsync", "always");
        try {
            RespClient client = server.connect();
            for (int writer = 0; writer < WRITERS; writer++) {
                long count = client.call("INCRBY", "count" + writer, 0).integer();
                assertThat(count).as("after %d kills", round).isBetween(acknowledged[writer], acknowledged[writer] + 1);
                assertThat(client.call("LLEN", "list" + writer).integer()).isEqualTo(count);
                acknowledged[writer] = count;
            }
            return server;
        } catch (RuntimeException | AssertionError e) {
            server.close();
            throw e;
        }
    }

    private void write(RespClient client, int writer, Semaphore writes) {
        while (true) {
            client.sendRaw("MULTI\r\nINCR count%d\r\nRPUSH list%1$d x\r\nEXEC\r\n".formatted(writer));
            List<Resp> replies = List.of(client.read(), client.read(), client.read(), client.read());
            if (replies.contains(Resp.CLOSED)) {
                return;
            }
            assertThat(replies.get(3).items()).extracting(Resp::integer).containsOnly(++acknowledged[writer]);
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
