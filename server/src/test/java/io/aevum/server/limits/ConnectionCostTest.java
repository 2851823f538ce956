package io.aevum.server.limits;

import static io.aevum.server.limits.Probes.KB;
import static io.aevum.server.limits.Probes.MB;
import static io.aevum.server.limits.Probes.assertServed;
import static io.aevum.server.limits.Probes.assumeDescriptors;
import static io.aevum.server.limits.Probes.eventually;
import static io.aevum.server.limits.Probes.setHeader;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.Test;

/** What connections take from the JVM while they are open, and that they give it back. */
class ConnectionCostTest {
    private static final int IDLE_CONNECTIONS = 10_000;
    private static final int CONNECTS = Integer.getInteger("aevum.connects", 5_000);

    @Test
    void anIdleConnectionTakesUnder4Kb() {
        assumeDescriptors(IDLE_CONNECTIONS);
        try (ForkedServer server = ForkedServer.start("256m", "maxclients", "10001")) {
            assertServed(server.connect());
            ForkedServer.Usage before = server.usage();

            for (int i = 0; i < IDLE_CONNECTIONS; i++) {
                assertServed(server.connect());
            }

            ForkedServer.Usage after = server.usage();
            long growth = after.heapBytes() + after.directBytes() - before.heapBytes() - before.directBytes();
            System.out.println("An idle connection takes " + growth / IDLE_CONNECTIONS + " bytes");
            assertThat(after.descriptors() - before.descriptors()).isGreaterThan(IDLE_CONNECTIONS - 10);
            assertThat(growth / IDLE_CONNECTIONS).isBetween(1L, 4L * KB);
        }
    }

    @Test
    void connectsAndClosesLeakNothing() throws IOException {
        assumeDescriptors(1);
        try (ForkedServer server = ForkedServer.start("256m")) {
            RespClient observer = server.connect();
            churn(server, observer, 200);
            ForkedServer.Usage before = server.usage();

            churn(server, observer, CONNECTS);

            eventually(() -> {
                ForkedServer.Usage after = server.usage();
                assertThat(after.descriptors()).isLessThanOrEqualTo(before.descriptors());
                assertThat(after.directBytes()).isLessThanOrEqualTo(before.directBytes());
                assertThat(after.heapBytes()).isLessThan(before.heapBytes() + MB);
            });
            System.out.println("Around " + CONNECTS + " connects: " + before + " and " + server.usage());
        }
    }

    /** Most end with a reset, since an orderly close keeps one of the host's ephemeral ports for a minute. */
    private static void churn(ForkedServer server, RespClient observer, int count) throws IOException {
        for (int i = 0; i < count; i++) {
            try (Socket socket = new Socket("127.0.0.1", server.port())) {
                RespClient client = new RespClient(socket);
                assertServed(client);
                switch (i % 40) {
                    case 0 -> assertThat(client.call("QUIT")).isEqualTo(Resp.OK);
                    case 1 -> client.shutdownOutput();
                    default -> {
                        client.sendRaw(i % 2 == 0 ? setHeader(MB) : "PING\r\n");
                        socket.setSoLinger(true, 0);
                    }
                }
            }
        }
        eventually(() -> assertThat(observer.info("connected_clients")).isEqualTo("1"));
    }
}
