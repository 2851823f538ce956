package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three of Debian's sentinels over three servers, with the config of docs/scaling.md. */
class SentinelTest extends Nodes {
    private static final String NAME = "main";
    private static final int WRITES_BEFORE_AND_AFTER = 200;

    private final List<String> confirmed = new CopyOnWriteArrayList<>();
    private final AtomicInteger acknowledged = new AtomicInteger();
    private volatile boolean writing = true;

    @Test
    void aReplicaTakesOverFromAKilledPrimaryWithEveryConfirmedWrite(@TempDir Path folder) throws Exception {
        Prerequisites.program("redis-sentinel");
        int primaryPort = Program.freePort();
        RunningServer primary =
                own(ForkedServer.start("128m", "port", "" + primaryPort, "repl-diskless-sync-delay", "0"));
        List<RunningServer> replicas = List.of(startReplicaOf(primary), startReplicaOf(primary));
        List<Integer> sentinels =
                List.of(startSentinel(folder, primary), startSentinel(folder, primary), startSentinel(folder, primary));
        for (int sentinel : sentinels) {
            eventually(() -> assertThat(askSentinel(sentinel, "MASTER").toString())
                    .contains("\"num-slaves\", \"2\"", "\"num-other-sentinels\", \"2\""));
        }
        CompletableFuture<Void> load = CompletableFuture.runAsync(() -> write(sentinels));
        own(() -> writing = false);
        eventually(() -> assertThat(confirmed.size()).isGreaterThan(WRITES_BEFORE_AND_AFTER));

        primary.close();

        eventually(() -> assertThat(addressOfPrimary(sentinels.get(0))).isNotEqualTo(primaryPort));
        int heirPort = addressOfPrimary(sentinels.get(0));
        RunningServer heir = replicas.stream()
                .filter(replica -> replica.port() == heirPort)
                .findAny()
                .orElseThrow();
        int acknowledgedBefore = acknowledged.get();
        eventually(() -> assertThat(acknowledged.get()).isGreaterThan(acknowledgedBefore + 2));

        RunningServer reborn = start("port", "" + primaryPort);
        awaitInfo(reborn, "master_port:" + heirPort);
        int confirmedBefore = confirmed.size();
        eventually(() -> assertThat(confirmed.size()).isGreaterThan(confirmedBefore + WRITES_BEFORE_AND_AFTER));
        writing = false;
        load.get();

        assertThat(new HashSet<>(ask(heir, "KEYS", "*").texts())).containsAll(confirmed);
        assertSameData(heir, reborn);
        assertSameData(heir, replicas.get(1 - replicas.indexOf(heir)));
        assertThat(info(heir, "sync_partial_ok")).isNotEqualTo("0");
    }

    /** One connection of Lettuce's throughout, which asks the sentinels where to go. */
    private void write(List<Integer> sentinels) {
        RedisURI.Builder uri = RedisURI.builder().withSentinelMasterId(NAME);
        sentinels.forEach(port -> uri.withSentinel("127.0.0.1", port));
        try (RedisClient client = RedisClient.create(uri.build());
                StatefulRedisConnection<String, String> connection = client.connect()) {
            RedisCommands<String, String> redis = connection.sync();
            for (int i = 0; writing; i++) {
                try {
                    // If the link broke in between, the WAIT would be about another connection's writes.
                    long connectionId = redis.clientId();
                    redis.set("k" + i, "v");
                    acknowledged.incrementAndGet();
                    if (redis.waitForReplication(2, 100) == 2 && redis.clientId() == connectionId) {
                        confirmed.add("k" + i);
                    }
                } catch (RedisException duringTheFailover) {
                    // The write is not confirmed, so it may be there or not.
                }
            }
        }
    }

    private int startSentinel(Path folder, RunningServer primary) throws IOException {
        int port = Program.freePort();
        Path config = Files.writeString(folder.resolve(port + ".conf"), """
                bind 127.0.0.1
                port %d
                sentinel monitor main 127.0.0.1 %d 2
                sentinel down-after-milliseconds main 2000
                sentinel failover-timeout main 5000
                """.formatted(port, primary.port()));
        Program sentinel = own(Program.start(new ProcessBuilder("redis-sentinel", config.toString())));
        assertThat(sentinel.awaitOutput("+monitor")).as(sentinel.output()).isTrue();
        return port;
    }

    private static int addressOfPrimary(int sentinel) {
        return Integer.parseInt(
                askSentinel(sentinel, "GET-MASTER-ADDR-BY-NAME").item(1).text());
    }

    private static Resp askSentinel(int port, String question) {
        try (RespClient client = RespClient.connect(port)) {
            return client.call("SENTINEL", question, NAME);
        }
    }
}
