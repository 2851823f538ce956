package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a replica does for its clients, and with what its primary sends. */
class ReplicaTest extends Nodes {
    private static final String READ_ONLY = "READONLY You can't write against a read only replica.";
    private static final String STALE =
            "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.";

    @ParameterizedTest
    @EnumSource
    void itRefusesWrites(Make make) {
        RunningServer primary = start();
        RunningServer replica = start(make, "replicaof", "127.0.0.1 " + primary.port());
        awaitInStep(primary, replica);
        RespClient client = replica.connect();

        assertThat(client.call("SET", "k", "v").error()).isEqualTo(READ_ONLY);
        assertThat(client.call("EVAL", "return redis.call('set', 'k', 1)", 0).error())
                .startsWith(READ_ONLY + " script: ");
        assertThat(client.call("EVAL", "#!lua\nreturn 1", 0).error()).isEqualTo(READ_ONLY);
        assertThat(client.call("EVAL", "return 1", 0).integer()).isOne();
        assertThat(client.call("WAIT", 0, 0).error()).startsWith("ERR WAIT cannot be used with replica instances.");
        assertThat(client.call("REPLICAOF", "127.0.0.1", primary.port()))
                .hasToString("+OK Already connected to specified master");
        assertThat(client.call("CLIENT", "LIST", "TYPE", "master").text()).contains(" flags=M ", " user=(superuser) ");
    }

    @ParameterizedTest
    @EnumSource
    void itCanRefuseToServeWithoutItsPrimary(Make make) throws Exception {
        RespClient client = start(
                        make,
                        "replicaof",
                        "127.0.0.1 " + own(new MockPrimary()).port(),
                        "replica-serve-stale-data",
                        "no")
                .connect();
        String tolerant = "#!lua flags=no-writes,allow-stale\n";

        assertThat(client.call("GET", "k").error()).isEqualTo(STALE);
        assertThat(client.call("SET", "k", "v").error()).isEqualTo(READ_ONLY);
        assertThat(client.call("EVAL", "return 1", 0).error()).isEqualTo(STALE);
        assertThat(client.call("EVAL", tolerant + "return 1", 0).integer()).isOne();
        assertThat(client.call("EVAL", tolerant + "return redis.call('get', 'k')", 0)
                        .error())
                .startsWith("ERR Can not execute the command on a stale replica");
        assertThat(client.call("PSYNC", "?", -1).error()).isEqualTo(STALE);
        assertThat(client.info("master_link_down_since_seconds")).isEqualTo("-1");
    }

    @Test
    void itHidesAnExpiredKeyAndLeavesItToThePrimaryToDelete() {
        TestClock primaryClock = new TestClock();
        TestClock replicaClock = new TestClock();
        RunningServer primary = own(TestServer.start(primaryClock, "repl-diskless-sync", "no"));
        RunningServer replica = own(TestServer.start(replicaClock, "hz", "500"));
        ask(primary, "SET", "early", 1, "EX", 10);
        replicaClock.advance(Duration.ofHours(1));
        follow(replica, primary.port());
        awaitInStep(primary, replica);
        ask(primary, "SET", "late", 1, "EX", 10);
        ask(primary, "INCR", "early");
        awaitInStep(primary, replica);

        assertThat(ask(replica, "MGET", "early", "late")).hasToString("[nil, nil]");
        assertThat(ask(replica, "KEYS", "*").items()).isEmpty();
        assertThat(ask(replica, "DBSIZE").integer()).isEqualTo(2);

        ask(primary, "PERSIST", "early");
        primaryClock.advance(Duration.ofMinutes(1));
        eventually(() -> assertThat(ask(replica, "DBSIZE").integer()).isOne());
        assertThat(ask(replica, "GET", "early").text()).isEqualTo("2");
        assertThat(info(replica, "expired_keys")).isEqualTo("0");
    }

    @Test
    void aReloadLeavesAnExpiredKeyToThePrimaryToo() {
        TestClock clock = new TestClock();
        RunningServer primary = own(TestServer.start(new TestClock(), "repl-diskless-sync", "no"));
        RunningServer replica = own(TestServer.start(clock, "enable-debug-command", "yes"));
        ask(primary, "SET", "k", "v", "EX", 1000);
        follow(replica, primary.port());
        awaitInStep(primary, replica);
        clock.advance(Duration.ofHours(1));
        assertThat(ask(replica, "EXISTS", "k").integer()).isZero();

        assertThat(ask(replica, "DEBUG", "RELOAD")).isEqualTo(Resp.OK);
        ask(primary, "PERSIST", "k");

        assertSameData(primary, replica);
    }

    @Test
    void aWritableOneKeepsItsWritesToItselfEvenOverAHiddenKey() {
        TestClock clock = new TestClock();
        RunningServer primary = start();
        RunningServer replica = own(TestServer.start(clock, "replica-read-only", "no", "repl-diskless-sync", "no"));
        follow(replica, primary.port());
        awaitInStep(primary, replica);
        RunningServer below = startReplicaOf(replica);
        RespClient client = replica.connect();
        String emptyBytes = client.info("used_memory_dataset");

        client.call("SET", "k", "x".repeat(5000), "EX", 10);
        clock.advance(Duration.ofMinutes(1));
        assertThat(client.call("RPUSH", "k", "a").integer()).isOne();
        assertThat(client.info("db0")).startsWith("keys=1,expires=0,");
        assertThat(Long.parseLong(client.info("used_memory_dataset"))).isLessThan(Long.parseLong(emptyBytes) + 5000);

        ask(primary, "SET", "shared", "v");
        assertSameData(primary, below);
    }

    @Test
    void itEvictsOnlyIfItIsToldTo() {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary, "maxmemory", "1mb", "maxmemory-policy", "allkeys-lru");
        fill(primary, "k", 30);
        assertSameData(primary, replica);

        ask(replica, "CONFIG", "SET", "replica-ignore-maxmemory", "no");

        eventually(() -> assertThat(ask(replica, "DBSIZE").integer()).isLessThan(11));
    }

    @Test
    void itsOwnClientsHearOfThePrimarysChanges() {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary, "notify-keyspace-events", "E$");
        RespClient subscriber = replica.connect();
        RespClient reader = replica.connect();
        subscriber.call("PSUBSCRIBE", "*");
        reader.send("XREAD", "BLOCK", 0, "STREAMS", "s", "$");
        awaitInfo(replica, "blocked_clients:1");

        primary.connect().sendRaw("PUBLISH news hello\r\nSET k v\r\nXADD s 1-1 f v\r\n");

        assertThat(subscriber.read().texts()).endsWith("news", "hello");
        assertThat(subscriber.read().texts()).endsWith("__keyevent@0__:set", "k");
        assertThat(reader.read().toString()).contains("1-1");
    }

    @Test
    void aDemotionEndsTheWaitsOfWriters() throws Exception {
        RunningServer server = start();
        RespClient waiter = server.connect().send("BLPOP", "list", 0);
        awaitInfo(server, "blocked_clients:1");

        follow(server, own(new MockPrimary()).port());

        assertThat(waiter.read().error()).startsWith("UNBLOCKED force unblock from blocking operation");
        assertThat(waiter.read()).isEqualTo(Resp.CLOSED);
    }

    @Test
    void aTransactionThatIsCutShortIsAskedForAgainFromItsStart() throws Exception {
        MockPrimary primary = own(new MockPrimary());
        RunningServer replica = start("replicaof", "127.0.0.1 " + primary.port());
        String whole = "SELECT 2\r\nINCR n\r\n";
        primary.acceptAndSync();
        primary.send(whole + "MULTI\r\nINCR n\r\nINC");
        awaitInfo(replica, "slave_read_repl_offset:" + (whole.length() + 18));

        assertThat(primary.accept()).isEqualTo("PSYNC " + MockPrimary.ID + " " + (whole.length() + 1));
        primary.send("+CONTINUE\r\nMULTI\r\nINCR n\r\nINCR n\r\nEXEC\r\n");

        RespClient client = replica.connect();
        client.call("SELECT", 2);
        eventually(() -> assertThat(client.call("GET", "n").text()).isEqualTo("3"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"CONFIG SET maxclients 7", "NONSENSE", "INCR k", "MULTI\r\nINCR k\r\nLPOP k\r\nEXEC"})
    void aCommandThatIsRefusedOrFailsIsNeverAcknowledged(String command) throws Exception {
        MockPrimary primary = own(new MockPrimary());
        RunningServer replica = start("replicaof", "127.0.0.1 " + primary.port());
        primary.acceptAndSync();
        String good = "BLPOP none 0\r\nEVAL \"redis.call('set', 'k', 'v')\" 0\r\n";

        primary.send(good + command + "\r\nSET later v\r\nREPLCONF GETACK *\r\n");

        assertThat(primary.acknowledgementsUntilClosed()).allMatch(offset -> offset < good.length() + command.length());
        assertThat(primary.accept()).isEqualTo("PSYNC ? -1");
        assertThat(info(replica, "master_link_status")).isEqualTo("down");
        assertThat(ask(replica, "KEYS", "*").texts()).containsExactly("k");
        assertThat(info(replica, "unexpected_error_replies")).isNotEqualTo("0");
        assertThat(info(replica, "maxclients")).isNotEqualTo("7");
    }

    @Test
    void noLimitOnClientsAppliesToItsPrimary() {
        RunningServer primary = start();
        RunningServer replica =
                startReplicaOf(primary, "proto-max-bulk-len", "1mb", "client-query-buffer-limit", "1mb");
        RespClient client = primary.connect();

        client.call("SETRANGE", "s", 2_000_000, "x");
        client.call("SETBIT", "bits", 16_000_000, 1);
        client.call("BITFIELD", "fields", "SET", "u8", 16_000_000, 1);
        client.call("EVAL", "for i = 1, 300 do redis.call('rpush', 'l', string.rep('x', i * 40)) end", 0);

        assertSameData(primary, replica);
        assertThat(client.info("sync_full")).isEqualTo("1");
    }

    @Test
    void aWritableOneExpiresItsOwnKeysAndNotItsPrimarys() {
        TestClock clock = new TestClock();
        RunningServer primary = own(TestServer.start(new TestClock(), "repl-diskless-sync", "no"));
        RunningServer replica = own(TestServer.start(clock, "replica-read-only", "no"));
        follow(replica, primary.port());
        awaitInStep(primary, replica);
        RespClient client = replica.connect();
        client.call("SET", "taken over", "v", "EX", 10);
        client.call("SET", "kept", "v", "EX", 10);
        client.call("PERSIST", "kept");
        client.call("HSETEX", "fields", "EX", 10, "FIELDS", 1, "f", "v");
        client.call("SET", "old name", "v", "EX", 10);
        client.call("RENAME", "old name", "new name");
        client.call("RESTORE", "restored", 10_000, client.call("DUMP", "kept").bytes());
        ask(primary, "SET", "taken over", "v", "EX", 10);
        ask(primary, "SET", "shared", "v", "EX", 10);
        awaitInStep(primary, replica);

        clock.advance(Duration.ofMinutes(1));

        eventually(() -> assertThat(client.info("db0")).startsWith("keys=3,expires=2,"));
        assertThat(client.info("expired_keys")).isEqualTo("2");
    }

    @Test
    void itStopsAtACommandThatFailsIfItIsToldTo() throws Exception {
        MockPrimary primary = own(new MockPrimary());
        RespClient client = start("replicaof", "127.0.0.1 " + primary.port(), "propagation-error-behavior", "panic")
                .connect();
        client.call("PING");
        primary.acceptAndSync();

        primary.send("SET k v\r\nINCR k\r\n");

        assertThat(client.read()).isEqualTo(Resp.CLOSED);
    }

    @Test
    void itGivesUpOnASilentPrimaryAndTriesAgain() throws Exception {
        MockPrimary primary = own(new MockPrimary());
        RunningServer replica = start("replicaof", "localhost " + primary.port(), "repl-timeout", "1");
        primary.acceptAndSync();
        awaitInfo(replica, "master_link_status:up");

        awaitInfo(replica, "master_link_status:down");

        assertThat(primary.accept()).isEqualTo("PSYNC " + MockPrimary.ID + " 1");
    }

    @Test
    void itFallsBehindWhileItsDiskFails() throws Exception {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary);
        Path obstacle = Files.createDirectories(replica.folder().resolve("dump.rdb/in-the-way"));
        ask(replica, "CONFIG", "SET", "save", "3600 1");
        assertThat(ask(replica, "SAVE").error()).contains("could not be saved");
        RespClient client = primary.connect();

        client.call("SET", "k", "v");
        assertThat(client.call("WAIT", 1, 50).integer()).isZero();
        Files.delete(obstacle);
        Files.delete(obstacle.getParent());
        ask(replica, "SAVE");

        assertThat(client.call("WAIT", 1, 0).integer()).isOne();
    }

    @Test
    void aHostThatCouldForgeALineIsRefused() {
        assertThat(ask(start(), "REPLICAOF", "a\r\nrole:master", 1).error()).isEqualTo("ERR Invalid master host");
    }
}
