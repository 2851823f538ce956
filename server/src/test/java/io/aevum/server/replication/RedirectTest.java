package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedirectTest extends Nodes {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReplicaSendsAClientThatCanFollowToItsPrimary(boolean replicaIsValkey) {
        if (replicaIsValkey) {
            Prerequisites.oracle(OracleRelease.VALKEY_9_1);
        }
        RunningServer primary = start();
        RunningServer replica = own(replicaIsValkey ? Oracle.start(OracleRelease.VALKEY_9_1) : TestServer.start());
        follow(replica, primary.port());
        awaitInStep(primary, replica);
        String redirection = "REDIRECT 127.0.0.1:" + primary.port();
        RespClient client = replica.connect();
        assertThat(client.call("SET", "k", "v").error()).startsWith("READONLY");

        client.call("CLIENT", "CAPA", "redirect");

        assertThat(client.call("PING")).isEqualTo(Resp.PONG);
        assertThat(client.call("GET", "k").error()).isEqualTo(redirection);
        assertThat(client.call("READONLY")).isEqualTo(Resp.OK);
        assertThat(client.call("GET", "k")).isEqualTo(Resp.NIL);
        assertThat(client.call("SET", "k", "v").error()).isEqualTo(redirection);
    }
}
