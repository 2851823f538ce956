package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.testing.Certificates;
import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Passwords and TLS between a replica and its primary. */
class SecureLinkTest extends Nodes {
    @ParameterizedTest
    @EnumSource
    void aReplicaSignsInAsAUserWithOnlyTheRightsOfOne(Make primaryMake) {
        RunningServer primary = start(primaryMake, "requirepass", "root", "repl-diskless-sync", "no");
        RespClient admin = primary.connect();
        admin.call("AUTH", "root");
        admin.call("ACL", "SETUSER", "standby", "on", ">secret", "+psync", "+replconf", "+ping");
        admin.call("SET", "k", "v");

        RunningServer replica =
                start("replicaof", "127.0.0.1 " + primary.port(), "masteruser", "standby", "masterauth", "secret");

        awaitInfo(replica, "db0:keys=1");
        admin.call("SET", "k", "w");
        assertThat(admin.call("WAIT", 1, 0).integer()).isOne();
    }

    @Test
    void aWrongPasswordIsNamedInTheLogButNotShown() {
        RunningServer primary = start("requirepass", "right");
        ForkedServer replica =
                own(ForkedServer.start("64m", "replicaof", "127.0.0.1 " + primary.port(), "masterauth", "hunter2"));

        eventually(() -> assertThat(replica.log()).contains("WRONGPASS", "check masterauth"));
        assertThat(replica.log()).doesNotContain("hunter2");

        ask(replica, "CONFIG", "SET", "masterauth", "right");
        awaitInfo(replica, "master_link_status:up");
    }

    @Test
    void aReplicasOwnRulesDoNotApplyToItsPrimary() {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary);
        ask(replica, "ACL", "SETUSER", "default", "-@write");
        ask(replica, "ACL", "SETUSER", "other");
        ask(replica, "ACL", "DELUSER", "other");

        ask(primary, "SET", "k", "v");

        assertSameData(primary, replica);
        assertThat(info(primary, "sync_partial_ok")).isEqualTo("0");
    }

    @ParameterizedTest
    @CsvSource({"AEVUM, AEVUM, TLSv1.2", "AEVUM, AEVUM, TLSv1.3", "REDIS, AEVUM, TLSv1.3", "AEVUM, REDIS, TLSv1.3"})
    void theLinkRunsOverTlsWithCertificatesAtBothEnds(Make primaryMake, Make replicaMake, String protocol) {
        int tlsPort = Program.freePort();
        int replicaTlsPort = Program.freePort();
        RunningServer primary = start(primaryMake, Certificates.settings(tlsPort), "tls-protocols", protocol);
        fill(primary, "before", 20);

        RunningServer replica = start(
                replicaMake,
                Certificates.settings(replicaTlsPort),
                "tls-replication",
                "yes",
                "replicaof",
                "127.0.0.1 " + tlsPort);
        awaitInStep(primary, replica);
        fill(primary, "after", 20);

        assertSameData(primary, replica);
        assertThat(info(primary, "slave0")).contains(",port=" + replicaTlsPort + ",");
    }

    @Test
    void aPrimaryThatIsNotTrustedIsRefused() {
        int tlsPort = Program.freePort();
        RunningServer primary = start(Make.AEVUM, Certificates.settings(tlsPort));
        ForkedServer replica = own(ForkedServer.start(
                "64m",
                "replicaof",
                "127.0.0.1 " + tlsPort,
                "tls-replication",
                "yes",
                "tls-client-cert-file",
                Certificates.file("ec.crt").toString(),
                "tls-client-key-file",
                Certificates.file("ec.key").toString(),
                "tls-ca-cert-file",
                Certificates.file("rsa.crt").toString()));

        eventually(() -> assertThat(replica.log()).contains("TLS failed"));
        assertThat(info(primary, "sync_full")).isEqualTo("0");

        ask(
                replica,
                "CONFIG",
                "SET",
                "tls-ca-cert-file",
                Certificates.file("ca.crt").toString());
        awaitInStep(primary, replica);
    }

    @Test
    void tlsWithoutItsFilesIsRefusedByName() {
        assertThatThrownBy(() -> start("tls-replication", "yes"))
                .hasMessageContaining("tls-replication needs a tls-cert-file");
        assertThat(ask(start(), "CONFIG", "SET", "tls-replication", "yes").error())
                .contains("Unable to update TLS configuration");
    }
}
