package io.aevum.server.formats;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Contents;
import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MigrateTest {
    private static final String HOST = "127.0.0.1";
    private static final int TIMEOUT = 20_000;

    @OnEachBackend
    void aValueLargerThanTheSocketsBuffersMovesWithItsExpiry(String backend) {
        byte[] value = new byte[8 << 20];
        new Random(1).nextBytes(value);
        try (TestServer from = TestServer.start("backend", backend);
                TestServer to = TestServer.start()) {
            RespClient source = from.connect();
            source.call("SET", "k", value, "EX", 1000);

            assertThat(source.call("MIGRATE", HOST, to.port(), "k", 4, TIMEOUT)).isEqualTo(Resp.OK);

            RespClient target = to.connect();
            target.call("SELECT", 4);
            assertThat(target.call("GET", "k").bytes()).isEqualTo(value);
            assertThat(target.call("TTL", "k").integer()).isBetween(900L, 1000L);
            assertThat(Contents.of(from)).isEmpty();
        }
    }

    @Test
    void itTreatsRedisAsRedisTreatsIt() {
        Prerequisites.oracle();
        try (Oracle redis = Oracle.start();
                TestServer aevum = TestServer.start()) {
            assertThat(attempts(aevum, redis)).containsExactlyElementsOf(attempts(redis, aevum));
        }
    }

    @Test
    void whatMovedBeforeAnErrorIsLoggedAsDeleted(@TempDir Path scratch) throws IOException {
        try (TestServer from = TestServer.start("appendonly", "yes");
                TestServer to = TestServer.start()) {
            RespClient source = from.connect();
            source.call("MSET", "a", 1, "taken", 2, "b", 3, "copied", 4);
            to.connect().call("SET", "taken", 0);

            source.call("MIGRATE", HOST, to.port(), "copied", 0, TIMEOUT, "COPY");
            assertThat(source.call("MIGRATE", HOST, to.port(), "", 0, TIMEOUT, "KEYS", "a", "taken", "b")
                            .error())
                    .contains("BUSYKEY");

            assertThat(DataFiles.loadedBy(TestServer::start, from.folder(), scratch, true))
                    .containsOnlyKeys("db0 \"taken\"", "db0 \"copied\"");
        }
    }

    @OnEachBackend
    void aSilentTargetCostsOnlyTheTimeout(String backend) throws IOException {
        try (TestServer from = TestServer.start("backend", backend);
                ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
            RespClient source = from.connect();
            source.call("SET", "k", "v");

            assertThat(source.call("MIGRATE", HOST, silent.getLocalPort(), "k", 0, 50)
                            .error())
                    .startsWith("IOERR error or timeout");
            assertThat(source.call("GET", "k").text()).isEqualTo("v");
        }
    }

    /** Each reply, and which keys both sides have after it. */
    private static List<String> attempts(RunningServer from, RunningServer to) {
        RespClient source = from.connect();
        RespClient target = to.connect();
        target.call("ACL", "SETUSER", "mover", "on", ">secret", "~*", "+@all");
        List<String> outcomes = new ArrayList<>();
        for (String arguments : List.of(
                "a 0 T",
                "a 0 T COPY",
                "taken 0 T",
                "taken 0 T REPLACE",
                "missing 0 T",
                "a x T",
                "a 0 x",
                "a 0 T BOGUS",
                "a 0 T AUTH",
                "a 0 T AUTH2 mover secret",
                "a 0 T KEYS b",
                " 0 T KEYS",
                " 0 T KEYS a missing taken b",
                " 0 T KEYS a a",
                " 0 T COPY REPLACE KEYS a taken",
                "taken 99 T",
                "taken 0 T AUTH2 mover wrong")) {
            source.call("FLUSHALL");
            target.call("FLUSHALL");
            source.call("MSET", "a", 1, "b", 2, "taken", 3);
            target.call("SET", "taken", 0);
            String command = "MIGRATE " + HOST + " " + to.port() + " " + arguments.replace(" T", " " + TIMEOUT);
            Resp reply = source.call((Object[]) command.split(" "));
            outcomes.add(arguments + ": " + reply + Contents.of(from) + Contents.of(to));
        }
        return outcomes;
    }
}
