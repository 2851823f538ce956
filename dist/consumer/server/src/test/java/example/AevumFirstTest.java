package example;

import io.aevum.server.AevumServer;
import org.junit.jupiter.api.Test;

class AevumFirstTest {
    @Test
    void theProgramsNettyStartsAfterAServer() throws InterruptedException {
        try (AevumServer server = AevumServer.builder().port(0).start();
                OwnNetty netty = new OwnNetty()) {
            netty.assertReachesOnEpoll(server);
        }
    }
}
