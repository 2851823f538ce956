package io.aevum.server.formats;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A config file that a release rewrote gives the same settings and users. {@link ReleaseRecorder} made it. */
class ReleasedConfigIT {
    private static final Path JAR = Path.of("target/aevum-server.jar").toAbsolutePath();

    @TempDir
    private Path folder;

    @Test
    void aRewrittenConfigFileGivesTheSameSettingsAndUsers() throws IOException {
        Files.copy(ReleasedFilesTest.RELEASE.resolve("aevum.conf"), folder.resolve("aevum.conf"));
        Map<String, String> expected = new HashMap<>(ReleaseRecorder.SETTINGS);
        expected.put("databases", "32");
        int port = Program.freePort();
        try (Program server = ReleaseRecorder.serve(JAR, folder, port, "aevum.conf");
                RespClient client = RespClient.connect(port)) {
            assertThat(client.call("PING").error()).as(server.output()).startsWith("NOAUTH");
            assertThat(client.call("AUTH", "open sesame")).isEqualTo(Resp.OK);

            expected.forEach((name, value) ->
                    assertThat(client.call("CONFIG", "GET", name).texts()).containsExactly(name, value));
            ReleasedFilesTest.assertHasTheReleasedUsers(client);
        }
    }
}
