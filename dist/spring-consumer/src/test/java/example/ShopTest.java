package example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.AevumServer;
import io.aevum.spring.EmbeddedAevum;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import redis.clients.jedis.Jedis;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
@EmbeddedAevum(resetBeforeEach = true)
class ShopTest {
    @Autowired
    private AevumServer server;

    @BeforeEach
    void startsEmpty() {
        assertThat(keys("*")).isEmpty();
    }

    @Test
    void theClientIsTheOneUnderTest(@Autowired RedisConnectionFactory factory, @Value("${client}") String client) {
        assertThat(factory.getClass().getSimpleName()).isEqualToIgnoringCase(client + "ConnectionFactory");
    }

    @Test
    void aRepositoryFindsByItsIndex(@Autowired Products products) {
        Product hat = products.save(new Product("hat", "red"));
        products.save(new Product("coat", "blue"));

        assertThat(products.findByColour("red")).containsExactly(hat);
        assertThat(keys("products:hat")).hasSize(1);
    }

    @Test
    void aPriceIsCached(@Autowired Prices prices) {
        int price = prices.of("hat");

        await().until(() -> keys("prices::hat").size() == 1); // Newer caches write in the background.
        assertThat(prices.of("hat")).isEqualTo(price);
    }

    @Test
    void aSessionSpansRequests(@Value("${local.server.port}") int port) throws Exception {
        HttpClient browser =
                HttpClient.newBuilder().cookieHandler(new CookieManager()).build();
        HttpRequest visit = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/visits"))
                .build();

        assertThat(browser.send(visit, HttpResponse.BodyHandlers.ofString()).body())
                .isEqualTo("1");
        assertThat(browser.send(visit, HttpResponse.BodyHandlers.ofString()).body())
                .isEqualTo("2");
        assertThat(keys("spring:session:sessions:*")).hasSize(1);
    }

    /** Twice, to show that the subscription outlives a reset. */
    @RepeatedTest(2)
    void aListenerHearsAnOrder(@Autowired StringRedisTemplate redis, @Autowired Features.Orders orders)
            throws InterruptedException {
        redis.convertAndSend("orders", "a hat");

        assertThat(orders.received().poll(60, TimeUnit.SECONDS)).isEqualTo("a hat");
    }

    private List<String> keys(String pattern) {
        try (Jedis jedis = new Jedis("127.0.0.1", server.port())) {
            return List.copyOf(jedis.keys(pattern));
        }
    }
}
