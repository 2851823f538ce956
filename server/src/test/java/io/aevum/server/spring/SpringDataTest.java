package io.aevum.server.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.HashOperations;
import org.springframework.data.redis.core.RedisOperations;
import org.springframework.data.redis.core.SessionCallback;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.data.redis.listener.PatternTopic;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

/** Spring Data Redis over Lettuce, which is its default driver. */
class SpringDataTest {
    private static final Duration CACHE_LIFE = Duration.ofMinutes(10);

    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock);
    private final AnnotationConfigApplicationContext spring = new AnnotationConfigApplicationContext();
    private StringRedisTemplate redis;

    @Configuration
    @EnableCaching
    static class Application {
        @Bean
        CacheManager cacheManager(RedisConnectionFactory connections) {
            return RedisCacheManager.builder(connections)
                    .cacheDefaults(RedisCacheConfiguration.defaultCacheConfig().entryTtl(CACHE_LIFE))
                    .build();
        }

        @Bean
        RedisMessageListenerContainer listeners(RedisConnectionFactory connections) {
            RedisMessageListenerContainer container = new RedisMessageListenerContainer();
            container.setConnectionFactory(connections);
            return container;
        }

        @Bean
        Prices prices() {
            return new Prices();
        }
    }

    /** Each price that is worked out is higher than the last, so a cached one can be told. */
    static class Prices {
        private final AtomicInteger latest = new AtomicInteger();

        @Cacheable("prices")
        public int of(String item) {
            return latest.incrementAndGet();
        }

        @CacheEvict("prices")
        public void forget(String item) {}

        @CacheEvict(cacheNames = "prices", allEntries = true)
        public void forgetAll() {}
    }

    @BeforeEach
    void startSpring() {
        spring.registerBean(
                LettuceConnectionFactory.class, () -> new LettuceConnectionFactory("127.0.0.1", server.port()));
        spring.register(Application.class);
        spring.refresh();
        redis = new StringRedisTemplate(spring.getBean(RedisConnectionFactory.class));
    }

    @AfterEach
    void stop() {
        try (server) {
            spring.close();
        }
    }

    @Test
    void aValueIsSetOrDeletedOnlyIfItIsTheExpectedOne() {
        redis.opsForValue().set("k", "old");

        assertThat(redis.opsForValue().compareAndSet("k", "other", "new")).isFalse();
        assertThat(redis.opsForValue().compareAndSet("k", "old", "new")).isTrue();
        assertThat(redis.compareAndDelete("k", "old")).isFalse();
        assertThat(redis.compareAndDelete("k", "new")).isTrue();
    }

    @Test
    void hashFieldsExpireAndAreTakenOut() {
        HashOperations<String, String, String> hashes = redis.opsForHash();
        hashes.putAll("h", Map.of("brief", "1", "taken", "2", "kept", "3"));

        assertThat(hashes.expire("h", CACHE_LIFE, List.of("brief")).allOk()).isTrue();
        assertThat(hashes.getTimeToLive("h", List.of("brief")).ttlOf("brief")).isEqualTo(CACHE_LIFE);
        assertThat(hashes.getAndDelete("h", List.of("taken", "missing"))).containsExactly("2", null);

        clock.advance(CACHE_LIFE.plusMillis(1));
        assertThat(hashes.entries("h")).isEqualTo(Map.of("kept", "3"));
    }

    @Test
    void aCachedResultIsKeptUntilItExpiresOrIsEvicted() {
        Prices prices = spring.getBean(Prices.class);
        assertThat(prices.of("tea")).isEqualTo(1);
        awaitKeys("prices::tea");
        assertThat(prices.of("tea")).isEqualTo(1);

        clock.advance(CACHE_LIFE.plusSeconds(1));
        assertThat(prices.of("tea")).isEqualTo(2);
        assertThat(prices.of("jam")).isEqualTo(3);
        awaitKeys("prices::tea", "prices::jam");

        prices.forget("tea");
        awaitKeys("prices::jam");

        redis.opsForValue().set("other", "stays");
        prices.forgetAll();
        awaitKeys("other");
    }

    @Test
    void theTemplateUsesEveryType() {
        redis.opsForValue().set("string", "grüße", Duration.ofMinutes(1));
        redis.opsForList().rightPushAll("list", "a", "b");
        redis.opsForHash().putAll("hash", Map.of("f", "v"));
        redis.opsForSet().add("set", "a", "a", "b");
        redis.opsForZSet().add("board", "low", 1.5);
        redis.opsForZSet().add("board", "high", 9);
        redis.opsForStream().add("stream", Map.of("f", "v"));

        assertThat(redis.opsForValue().get("string")).isEqualTo("grüße");
        assertThat(redis.getExpire("string")).isEqualTo(60);
        assertThat(redis.opsForList().leftPop("list", Duration.ofSeconds(5))).isEqualTo("a");
        assertThat(redis.opsForHash().entries("hash")).isEqualTo(Map.of("f", "v"));
        assertThat(redis.opsForSet().members("set")).containsExactlyInAnyOrder("a", "b");
        assertThat(redis.opsForZSet().reverseRange("board", 0, -1)).containsExactly("high", "low");
        assertThat(redis.opsForStream().size("stream")).isOne();
    }

    @Test
    void transactionsAndScriptsRun() {
        List<Object> results = redis.execute(new SessionCallback<>() {
            @Override
            public <K, V> List<Object> execute(RedisOperations<K, V> session) {
                session.multi();
                redis.opsForValue().increment("n");
                redis.opsForValue().increment("n", 10);
                return session.exec();
            }
        });
        assertThat(results).containsExactly(1L, 11L);

        // The first call is refused with NOSCRIPT, which Spring must recognise.
        RedisScript<Long> twice = RedisScript.of("return 2 * redis.call('get', KEYS[1])", Long.class);
        assertThat(redis.execute(twice, List.of("n"))).isEqualTo(22);
    }

    @Test
    void aListenerHearsAMessage() throws InterruptedException {
        BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        spring.getBean(RedisMessageListenerContainer.class)
                .addMessageListener((message, pattern) -> heard.add(message.toString()), PatternTopic.of("news.*"));

        await().atMost(RespClient.PATIENCE).until(() -> redis.convertAndSend("news.tea", "cheaper") == 1);

        assertThat(heard.poll(RespClient.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .isEqualTo("cheaper");
    }

    /** The cache does not wait for its writes. */
    private void awaitKeys(String... keys) {
        await().atMost(RespClient.PATIENCE)
                .untilAsserted(() -> assertThat(redis.keys("*")).containsExactlyInAnyOrder(keys));
    }
}
