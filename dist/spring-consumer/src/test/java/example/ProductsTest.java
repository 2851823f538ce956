package example;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.AevumServer;
import io.aevum.spring.EmbeddedAevum;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.data.redis.DataRedisTest;
import redis.clients.jedis.Jedis;

@DataRedisTest
@EmbeddedAevum
class ProductsTest {
    @Test
    void aSliceOfTheApplicationUsesTheServer(@Autowired Products products, @Autowired AevumServer server) {
        products.save(new Product("hat", "red"));

        try (Jedis jedis = new Jedis("127.0.0.1", server.port())) {
            assertThat(jedis.hget("products:hat", "colour")).isEqualTo("red");
        }
    }
}
