package example;

import io.aevum.server.AevumServer;
import org.junit.jupiter.api.Test;

class NettyFirstTest {
    @Test
    void aServerStartsAfterTheProgramsNetty() throws InterruptedException {
        try (OwnNetty netty = new OwnNetty();
                AevumServer server = AevumServer.builder().port(0).start()) {
            netty.assertReachesOnEpoll(server);
        }
    }
}
