package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.differential.Contents;
import io.aevum.server.internal.persistence.RealDisk;
import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs random commands of every type, alone and in scripts and transactions, and has each of their allocations fail in
 * turn. The properties are {@code allocation.rounds}, {@code .seed}, {@code .families} and {@code .reloadEvery}.
 */
class AllocationFailureTest {
    private static final int ROUNDS = Integer.getInteger("allocation.rounds", 6);
    private static final long SEED = Long.getLong("allocation.seed", 0);
    private static final List<String> FAMILIES = Arrays.stream(
                    System.getProperty("allocation.families", "").split(","))
            .filter(family -> !family.isEmpty())
            .toList();

    /** The replica gets the same commands as the log, and is compared after every failure. Starting a server is dear. */
    private static final int RELOAD_EVERY = Integer.getInteger("allocation.reloadEvery", 100);

    private static final int STEPS_IN_A_ROUND = 150;
    private static final int SCRIPT_ONE_IN = 7;

    /** These make their consumer first, and that stays. */
    private static final Set<String> MAKE_A_CONSUMER = Set.of("XREADGROUP", "XCLAIM", "XAUTOCLAIM");

    private static final String SCRIPT =
            "redis.pcall('rpush', 'scripted', 'a') redis.pcall(unpack(ARGV)) return redis.pcall('del', 'scripted')";

    /** Only a large collection is changed in place, so these make nearly all of them large. */
    private static final Map<String, String> SMALL_THRESHOLDS = Map.of(
            "hash-max-listpack-entries", "2",
            "set-max-intset-entries", "2",
            "set-max-listpack-entries", "2",
            "zset-max-listpack-entries", "2",
            "list-max-listpack-size", "2",
            "stream-node-max-entries", "3");

    private final AtomicInteger allocationsUntilFailure = new AtomicInteger();
    private final Set<String> failedCommands = new TreeSet<>();
    private DiskServer primary;
    private TestServer replica;
    private RespClient client;
    private RespClient primaryReader;
    private RespClient replicaReader;
    private int failures;

    @TempDir
    Path copies;

    @BeforeEach
    void start() {
        primary = DiskServer.start(
                new RealDisk(),
                Clock.systemUTC(),
                "appendonly",
                "yes",
                "appendfsync",
                "no",
                "repl-diskless-sync-delay",
                "0",
                "auto-aof-rewrite-percentage",
                "0");
        primary.allocator().refuseWhen(length -> allocationsUntilFailure.decrementAndGet() == 0);
        replica = startAlike("replicaof", "127.0.0.1 " + primary.port());
        client = primary.connect();
        primaryReader = primary.connect();
        replicaReader = replica.connect();
        CommandGenerator.SETTINGS.forEach((name, value) -> client.call("CONFIG", "SET", name, value));
        SMALL_THRESHOLDS.forEach((name, value) -> client.call("CONFIG", "SET", name, value));
        awaitReplica();
    }

    @AfterEach
    void stop() {
        replica.close();
        primary.close();
    }

    @Test
    void memoryTheLogAndAReplicaAgreeAfterEachFailure() throws IOException {
        CommandGenerator generator = new CommandGenerator(client, FAMILIES, OracleRelease.REDIS_8_8);
        for (long seed = SEED; seed < SEED + ROUNDS; seed++) {
            int number = 0;
            for (List<Call> step : generator.steps(seed, STEPS_IN_A_ROUND)) {
                boolean inScript = ++number % SCRIPT_ONE_IN == 0 && step.size() == 1;
                failEachAllocation(
                        inScript ? List.of(inScript(step.get(0))) : withoutBlocking(step), "-Dallocation.seed=" + seed);
            }
            assertNothingLeaks();
        }
        System.out.println(failures + " failed allocations, in " + failedCommands);
        assertThat(failures).isGreaterThan(ROUNDS);
    }

    @Test
    void aCommandWithSeveralStepsIsUndone() throws IOException {
        String big = "x".repeat(200_000);
        String many = " m1 m2 m3 m4 m5 m6 m7 m8 m9 m10 m11 m12 m13 m14 m15 m16";
        Stream.of(
                        "SET s old EX 90000",
                        "SET big " + big,
                        "SADD set a b c",
                        "SADD one a",
                        "HSET hash a 1 b 2 c 3",
                        "ZADD zset 1 a 2 b 3 c",
                        "RPUSH list a b " + "y".repeat(600))
                .forEach(line -> client.call((Object[]) line.split(" ")));
        for (String line : List.of(
                "MSET s new big small fresh " + big + " fresh again s twice" + many,
                "MSETNX n1 a n2 " + big + " n3 c",
                "GETSET s " + big,
                "SADD set a" + many,
                "SMOVE set other a",
                "SMOVE one another a",
                "HSET hash a 9 b " + big + " a again" + many,
                "HPEXPIREAT hash 4102444800000 FIELDS 3 a b c",
                "HSETEX hash PXAT 4102444900000 FIELDS 4 a 1 new 2 a 3 c " + big,
                "HSET hash a timeless b " + big,
                "HGETEX hash PXAT 4102444700000 FIELDS 3 c new b",
                "ZADD zset 9 a 0 new 8 b 7 a 6 newer 5 c",
                "GEOADD zset 1 1 a 2 2 here 3 3 there",
                "LPUSH list" + many,
                "RPUSH list" + many,
                "LMOVE list fresh-list LEFT LEFT",
                "COPY hash set REPLACE")) {
            int before = failures;
            failEachAllocation(List.of(Call.of(line.split(" "))), "fixed");
            assertThat(failures).as("failures of %.20s", line).isGreaterThan(before);
        }
        assertNothingLeaks();
    }

    @Test
    void aSnapshotInProgressSeesNothingOfWhatIsUndone() throws IOException {
        String fill =
                "for i = 1, 400 do local m = i .. string.rep('m', 500) redis.call('sadd', 'set', m) redis.call('hset', 'hash', i, m) redis.call('zadd', 'zset', i, m) redis.call('rpush', 'list', m) end";
        client.call("EVAL", fill, 0);
        Map<String, String> before = Contents.of(primaryReader);
        String many = " 1 a 2 b 3 c 4 d 5 e 6 f 7 g 8 h";
        for (String line : List.of(
                "SADD set", "HSET hash", "ZADD zset", "LPUSH list", "RPUSH list", "MSET set v hash v zset v list v")) {
            allocationsUntilFailure.set(6);
            assertThat(Call.pipeline(client, List.of(Call.of("BGSAVE"), Call.of((line + many).split(" "))))
                            .get(1)
                            .error())
                    .startsWith("OOM");
            await().pollInterval(Duration.ofMillis(5))
                    .atMost(RespClient.PATIENCE)
                    .until(() -> client.info("rdb_bgsave_in_progress").equals("0"));

            Path copy = Files.createTempDirectory(copies, "snapshot");
            Files.copy(primary.folder().resolve("dump.rdb"), copy.resolve("dump.rdb"));
            try (TestServer restarted = startAlike("dir", copy.toString())) {
                assertSame(Contents.of(restarted), before, "the snapshot beside " + line);
            }
            assertSame(Contents.of(primaryReader), before, "memory after " + line);
        }
        assertNothingLeaks();
    }

    @Test
    void nobodyHearsOfACommandThatWasUndone() {
        RespClient watcher = primary.connect();
        watcher.call("WATCH", "a");
        String changes = client.info("rdb_changes_since_last_save");
        client.call("SET", "first", "v");

        allocationsUntilFailure.set(2);
        assertThat(client.call("MSET", "a", 1, "b", 2).error()).startsWith("OOM");

        watcher.call("MULTI");
        assertThat(watcher.call("EXEC").type()).isEqualTo(Resp.Type.ARRAY);
        assertThat(client.info("rdb_changes_since_last_save")).isEqualTo(Long.toString(Long.parseLong(changes) + 1));
    }

    /** A step with very many allocations has ever more of them skipped. The last run is the one in which none fails. */
    private void failEachAllocation(List<Call> step, String origin) throws IOException {
        for (int failing = 1; true; failing += 1 + failing / 4) {
            Map<String, String> before = Contents.of(primaryReader);
            allocationsUntilFailure.set(failing);
            String what = "%s, allocation %d of %.300s".formatted(origin, failing, step);
            List<Resp> replies = assertDoesNotThrow(() -> Call.pipeline(client, step), what);
            if (allocationsUntilFailure.getAndSet(0) > 0) {
                return;
            }
            assertThat(replies).as(what).doesNotContain(Resp.CLOSED);
            failedCommands.add(step.get(0).name());
            Map<String, String> after = Contents.of(primaryReader);
            if (step.size() == 1
                    && replies.get(0).type() == Resp.Type.ERROR
                    && !MAKE_A_CONSUMER.contains(step.get(0).name())) {
                assertSame(after, before, "memory after " + what);
            }
            awaitReplica();
            assertSame(Contents.of(replicaReader), after, "the replica after " + what);
            assertThat(primaryReader.call("INFO", "stats").text()).as(what).contains("sync_full:1\r");
            if (++failures % RELOAD_EVERY == 0) {
                assertSame(reloadedLog(), after, "the log after " + what);
            }
        }
    }

    private void assertNothingLeaks() throws IOException {
        assertSame(reloadedLog(), Contents.of(primaryReader), "the log");
        Call.pipeline(client, List.of(Call.of("FLUSHALL"), Call.of("MEMORY", "PURGE")));
        assertThat(primary.allocator().blockCount()).isZero();
        assertThat(primary.allocator().allocatedBytes()).isZero();
    }

    private void awaitReplica() {
        assertThat(client.call("WAIT", 1, 0).integer()).isOne();
    }

    private Map<String, String> reloadedLog() throws IOException {
        Path copy = Files.createTempDirectory(copies, "log");
        Path folder = Files.createDirectory(copy.resolve("appendonlydir"));
        try (Stream<Path> files = Files.list(primary.folder().resolve("appendonlydir"))) {
            for (Path file : files.toList()) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
        try (TestServer restarted = startAlike("dir", copy.toString())) {
            return Contents.of(restarted);
        }
    }

    private static Call inScript(Call call) {
        List<String> words = new ArrayList<>(List.of("EVAL", SCRIPT, "0"));
        words.addAll(call.words());
        return new Call(words);
    }

    private static void assertSame(Map<String, String> actual, Map<String, String> expected, String what) {
        assertThat(actual.keySet()).as(what).isEqualTo(expected.keySet());
        expected.forEach((key, value) ->
                assertThat(actual.get(key)).as("%s in %s", key, what).isEqualTo(value));
    }

    /** A score of -0 reads as 0 in a small sorted set, as in Redis, so the thresholds must be the primary's. */
    private static TestServer startAlike(String setting, String value) {
        Map<String, String> settings = new LinkedHashMap<>(SMALL_THRESHOLDS);
        settings.put("appendonly", "yes");
        settings.put(setting, value);
        return TestServer.start(settings);
    }

    /** A step feeds its blocking pop first, and that may be what fails. Inside a transaction the pop cannot wait. */
    private static List<Call> withoutBlocking(List<Call> step) {
        List<Call> calls = new ArrayList<>();
        boolean inTransaction = false;
        for (Call call : step) {
            inTransaction |= call.name().equals("MULTI");
            boolean mayBlock = !inTransaction && call.name().matches("B[LRZ].*");
            calls.addAll(mayBlock ? List.of(Call.of("MULTI"), call, Call.of("EXEC")) : List.of(call));
        }
        return calls;
    }
}
