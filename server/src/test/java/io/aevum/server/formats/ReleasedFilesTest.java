package io.aevum.server.formats;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The data and users that a release stored open whole. {@link ReleaseRecorder} made the files, which never change. */
class ReleasedFilesTest {
    static final Path RELEASE = Path.of("src/test/resources/released/55ccf5f");

    @TempDir
    private Path folder;

    @Test
    void aSnapshotOpensWholeAndSurvivesBeingSavedAgain() throws IOException {
        copy("dump.rdb");
        try (TestServer server = start("appendonly", "no")) {
            RespClient client = server.connect();
            assertHoldsTheReleasedData(client);
            assertThat(client.call("SAVE")).isEqualTo(Resp.OK);
        }
        try (TestServer server = start("appendonly", "no")) {
            assertHoldsTheReleasedData(server.connect());
        }
    }

    @Test
    void anAppendOnlyFileOpensWholeAndSurvivesBeingRewritten() throws IOException {
        copy("appendonlydir");
        try (TestServer server = start("appendonly", "yes")) {
            RespClient client = server.connect();
            assertHoldsTheReleasedData(client);
            DataFiles.rewrite(client);
        }
        try (TestServer server = start("appendonly", "yes")) {
            assertHoldsTheReleasedData(server.connect());
        }
    }

    @Test
    void anAclFileGivesEachUserTheSameRights() throws IOException {
        copy("users.acl");
        try (TestServer server = start("aclfile", folder.resolve("users.acl").toString())) {
            RespClient client = server.connect();
            assertThat(client.call("ACL", "LIST").texts())
                    .containsExactlyElementsOf(Files.readAllLines(RELEASE.resolve("users.acl")));
            assertHasTheReleasedUsers(client);
        }
    }

    /** The client must be allowed to list the users. It is left logged in as another. */
    static void assertHasTheReleasedUsers(RespClient client) {
        assertThat(client.call("ACL", "USERS").texts())
                .containsExactlyInAnyOrder("app", "auditor", "default", "retired");
        assertThat(client.call("AUTH", "retired", "old").error()).startsWith("WRONGPASS");
        assertThat(client.call("AUTH", "app", "third").error()).startsWith("WRONGPASS");
        assertThat(client.call("AUTH", "app", "first")).isEqualTo(Resp.OK);
        assertThat(client.call("AUTH", "app", "second")).isEqualTo(Resp.OK);
        assertThat(client.call("SET", "app:1", "v")).isEqualTo(Resp.OK);
        assertThat(client.call("GET", "shared:1")).isEqualTo(Resp.NIL);
        assertThat(client.call("PUBLISH", "news.today", "v").integer()).isZero();
        assertThat(client.call("CONFIG", "GET", "hz").items()).hasSize(2);
        assertDenied(client, "SET shared:1 v", "GET other", "PUBLISH gossip v", "FLUSHALL", "CONFIG SET hz 10");
        assertThat(client.call("AUTH", "auditor", "anything")).isEqualTo(Resp.OK);
        assertThat(client.call("GET", "log:1")).isEqualTo(Resp.NIL);
        assertDenied(client, "GET app:1", "SET log:1 v");
    }

    private static void assertDenied(RespClient client, String... commands) {
        for (String command : commands) {
            assertThat(client.call((Object[]) command.split(" ")).error())
                    .as(command)
                    .startsWith("NOPERM");
        }
    }

    private static void assertHoldsTheReleasedData(RespClient client) throws IOException {
        Map<String, String> expected = Files.readAllLines(RELEASE.resolve("contents.txt")).stream()
                .map(line -> line.split("\t", 2))
                .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1]));
        DataFiles.assertSame("the released data", ReleasedContents.of(client), expected);
        assertThat(client.call("FCALL", "greet", 0).text()).isEqualTo("hello");
        assertThat(client.call("PFCOUNT", "hll:sparse", "hll:dense").integer()).isEqualTo(4);
    }

    /** The test's clock stands after the files were written, and before all but one of their keys expire. */
    private TestServer start(String setting, String value) {
        return TestServer.start(new TestClock(), "dir", folder.toString(), setting, value);
    }

    private void copy(String name) throws IOException {
        for (Path file : DataFiles.in(RELEASE.resolve(name))) {
            Path copy = folder.resolve(RELEASE.relativize(file));
            Files.createDirectories(copy.getParent());
            Files.copy(file, copy);
        }
    }
}
