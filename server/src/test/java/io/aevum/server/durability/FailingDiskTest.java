package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.durability.TestDisk.Step;
import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailingDiskTest extends DiskFixture {
    private static final String LOG_FAILS = "MISCONF Errors writing to the AOF file: " + TestDisk.FAILURE;
    private static final String SHUTDOWN_FAILS = "ERR Errors trying to SHUTDOWN. Check logs.";

    @Test
    void aFailedWriteIsUndoneAndRetriedWhileOnlyReadsAreServed() {
        try (DiskServer server = startLogging("everysec")) {
            RespClient client = server.connect();
            client.call("INCR", "n");
            String whole = log();
            AtomicInteger tries = new AtomicInteger();
            disk.inject((step, path) -> step == Step.WRITE && tries.incrementAndGet() > 0);
            client.call("INCR", "n");

            assertThat(log()).isEqualTo(whole);
            assertThat(client.call("INCR", "n").error()).isEqualTo(LOG_FAILS);
            assertThat(client.call("GET", "n").text()).isEqualTo("2");
            assertThat(client.info("aof_last_write_status")).isEqualTo("err");
            awaitThat("a retry", () -> tries.get() > 1);
            disk.heal();
            awaitInfo(client, "aof_last_write_status:ok");
            assertThat(afterPowerCut(true, other -> other.call("GET", "n")).text())
                    .isEqualTo("2");
            assertThat(client.call("INCR", "n").integer()).isEqualTo(3);
        }
    }

    /** Each of these commands has the log written, or the replies sent, at a point of its own. */
    @ParameterizedTest
    @ValueSource(strings = {"PING", "QUIT", "BGREWRITEAOF", "CONFIG SET appendonly no", "SHUTDOWN FORCE", "*x"})
    void underAlwaysAWriteThatFailedIsNotAcknowledgedWhateverFollowsIt(String next) {
        for (Step failing : new Step[] {Step.WRITE, Step.SYNC}) {
            disk.heal();
            try (DiskServer server = startLogging("always")) {
                disk.inject((step, path) -> step == failing);
                RespClient client = server.connect().sendRaw("SET k v\r\n" + next + "\r\n");
                assertThat(client.read()).as("%s fails", failing).isEqualTo(Resp.CLOSED);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec"})
    void afterAFailedSyncWritesAreRefusedUntilARewriteHasWorked(String policy) {
        try (DiskServer server = startLogging(policy)) {
            disk.inject((step, path) -> step == Step.SYNC);
            server.connect().call("SET", "k", "v");
            RespClient client = server.connect();
            awaitInfo(client, "aof_last_bgrewrite_status:err");
            assertThat(client.call("SET", "k", "w").error()).isEqualTo(LOG_FAILS);

            disk.heal();
            awaitInfo(client, "aof_last_write_status:ok");
            assertThat(afterPowerCut(true, other -> other.call("GET", "k")).text())
                    .isEqualTo("v");
        }
    }

    @Test
    void aFailedSaveStopsWritesUntilOneWorks() {
        try (DiskServer server = start("save", "60 1")) {
            RespClient client = server.connect();
            client.call("SET", "k", "v");
            disk.inject((step, path) -> step == Step.WRITE);
            client.call("BGSAVE");
            awaitInfo(client, "rdb_last_bgsave_status:err");
            assertThat(server.folder().resolve("temp-dump.rdb")).doesNotExist();
            assertThat(client.call("SET", "k", "w").error()).startsWith("MISCONF Redis is configured to save RDB");
            assertThat(client.call("GET", "k").text()).isEqualTo("v");

            client.call("CONFIG", "SET", "stop-writes-on-bgsave-error", "no");
            assertThat(client.call("SET", "k", "w")).isEqualTo(Resp.OK);
            client.call("CONFIG", "SET", "stop-writes-on-bgsave-error", "yes");
            disk.heal();
            assertThat(client.call("SAVE")).isEqualTo(Resp.OK);
            assertThat(client.call("SET", "k", "x")).isEqualTo(Resp.OK);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void shutdownIsRefusedUntilTheDataIsOnTheDisk(boolean appendOnly) {
        try (DiskServer server = appendOnly ? startLogging("no") : start("save", "3600 1")) {
            RespClient client = server.connect();
            client.call("SET", "k", "v");
            disk.inject((step, path) -> step == Step.SYNC);
            assertThat(client.call("SHUTDOWN").error()).isEqualTo(SHUTDOWN_FAILS);
            assertThat(client.call("GET", "k").text()).isEqualTo("v");

            disk.heal();
            assertThat(client.call("SHUTDOWN")).isEqualTo(Resp.CLOSED);
            assertThat(afterPowerCut(appendOnly, other -> other.call("GET", "k"))
                            .text())
                    .isEqualTo("v");
        }
    }

    @Test
    void aRewriteFromBeforeTheLogWasSwitchedOnDoesNotHoldUpAShutdown() {
        try (DiskServer server = start()) {
            RespClient client = server.connect();
            client.sendRaw("BGREWRITEAOF\r\nCONFIG SET appendonly yes\r\nSET k v\r\nSHUTDOWN\r\n");
            client.read();
            assertThat(client.read()).isEqualTo(Resp.OK);
            assertThat(client.read()).isEqualTo(Resp.OK);
            assertThat(client.read()).isEqualTo(Resp.CLOSED);
            assertThat(afterPowerCut(true, other -> other.call("GET", "k")).text())
                    .isEqualTo("v");
        }
    }

    private String log() {
        return byName(disk.after(TestDisk.Cut.EVERYTHING)).get("appendonlydir/appendonly.aof.1.incr.aof");
    }
}
