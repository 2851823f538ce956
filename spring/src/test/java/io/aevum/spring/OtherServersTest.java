package io.aevum.spring;

import static io.aevum.spring.Contexts.connect;
import static io.aevum.spring.Contexts.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.AevumServer;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisSocketConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.DynamicPropertyRegistrar;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.context.TestPropertySource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisPool;

/** Each sample is configured for a second server, which plays the real Redis and must see no connection. */
class OtherServersTest {
    private static final String HOST = "127.0.0.1";

    private static AevumServer real;
    private static Jedis watcher;

    @BeforeAll
    static void startTheRealServer() {
        real = AevumServer.builder().port(0).start();
        watcher = connect(real);
        System.setProperty("real.port", Integer.toString(real.port()));
        System.setProperty("real.address", realAddress());
    }

    @AfterEach
    void theRealServerWasNotReached() {
        assertThat(watcher.info("stats")).contains("total_connections_received:1\r\n");
    }

    @AfterAll
    static void stopTheRealServer() {
        watcher.close();
        real.close();
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                ProductionProperties.class,
                Topologies.class,
                DynamicProperties.class,
                OwnFactoryFromProperties.class
            })
    void propertiesAreOverridden(Class<?> sample) throws Exception {
        Contexts.with(sample, context -> {
            context.getBean(StringRedisTemplate.class).opsForValue().set("key", "value");
            try (Jedis embedded = connect(context)) {
                assertThat(embedded.get("key")).isEqualTo("value");
            }
        });
    }

    @Test
    void aUrlIsOverriddenButKeepsItsDatabase() throws Exception {
        Contexts.with(Url.class, context -> {
            context.getBean(StringRedisTemplate.class).opsForValue().set("key", "value");
            try (Jedis embedded = connect(context)) {
                embedded.select(3);
                assertThat(embedded.get("key")).isEqualTo("value");
            }
            int port = context.getBean(AevumServer.class).port();
            assertThat(context.getEnvironment().getProperty("spring.data.redis.url"))
                    .isEqualTo("redis://127.0.0.1:" + port + "/3");
        });
    }

    @ParameterizedTest
    @ValueSource(classes = {Details.class, ConfigurationBean.class, OwnFactory.class, ClientInAService.class})
    void aBeanThatPointsElsewhereFailsTheContextByName(Class<?> sample) {
        assertThat(failureOf(sample)).contains("The bean 'production'", "points at the Redis server " + realAddress());
    }

    @Test
    void aTestMayAllowOtherServers() {
        assertThat(failureOf(Allowed.class)).isEqualTo("it loaded");
    }

    @Test
    @SuppressWarnings("deprecation") // Newer clients have builders in place of these constructors.
    void theAddressOfEachKindOfClientIsFound() {
        RedisStandaloneConfiguration standalone = new RedisStandaloneConfiguration(HOST, real.port());
        RedisURI uri = RedisURI.create(HOST, real.port());
        try (RedisClient lettuce = RedisClient.create(uri);
                RedisClusterClient lettuceCluster = RedisClusterClient.create(uri);
                JedisPool pool = new JedisPool(HOST, real.port());
                Jedis jedis = new Jedis(HOST, real.port())) {
            assertThat(List.of(
                            new JedisConnectionFactory(standalone),
                            new JedisConnectionFactory(new RedisClusterConfiguration(List.of(realAddress()))),
                            new LettuceConnectionFactory(new RedisSentinelConfiguration("main", Set.of(realAddress()))),
                            new LettuceConnectionFactory(new RedisStaticMasterReplicaConfiguration(HOST, real.port())),
                            new StringRedisTemplate(new LettuceConnectionFactory(standalone)),
                            RedisCacheManager.create(new LettuceConnectionFactory(standalone)),
                            lettuce,
                            lettuceCluster,
                            pool,
                            jedis))
                    .allSatisfy(client -> assertThat(ClientAddresses.of(client)).containsExactly(realAddress()));
        }
        assertThat(ClientAddresses.of(new LettuceConnectionFactory(new RedisSocketConfiguration("target/none.sock"))))
                .containsExactly("target/none.sock");
    }

    private static String realAddress() {
        return HOST + ":" + real.port();
    }

    @QuietBoot
    @ContextConfiguration(classes = Application.class)
    @EmbeddedAevum
    abstract static class Sample {}

    @TestPropertySource(
            properties = {
                "spring.data.redis.host=localhost",
                "spring.data.redis.port=${real.port}",
                "spring.data.redis.username=shop",
                "spring.data.redis.password=${SET_ONLY_IN_PRODUCTION}",
                "spring.data.redis.ssl.bundle=production"
            })
    static class ProductionProperties extends Sample {}

    @TestPropertySource(properties = "spring.data.redis.url=rediss://shop:secret@${real.address}/3")
    static class Url extends Sample {}

    @TestPropertySource(
            properties = {
                "spring.data.redis.cluster.nodes[0]=${real.address}",
                "spring.data.redis.sentinel.master=main",
                "spring.data.redis.sentinel.nodes=${real.address}",
                "spring.data.redis.masterreplica.nodes=${real.address}"
            })
    static class Topologies extends Sample {}

    @Import(DynamicProperties.Beans.class)
    static class DynamicProperties extends Sample {
        @DynamicPropertySource
        static void properties(DynamicPropertyRegistry registry) {
            registry.add("spring.data.redis.port", real::port);
        }

        static class Beans {
            @Bean
            DynamicPropertyRegistrar registrar() {
                return registry -> registry.add("spring.data.redis.url", () -> "redis://" + realAddress());
            }
        }
    }

    @TestPropertySource(properties = {"spring.data.redis.port=${real.port}", "app.port=${spring.data.redis.port}"})
    @Import(OwnFactoryFromProperties.Beans.class)
    static class OwnFactoryFromProperties extends Sample {
        static class Beans {
            @Bean
            LettuceConnectionFactory factory(@Value("${app.port}") int port) {
                return new LettuceConnectionFactory("localhost", port);
            }
        }
    }

    @Import(Details.Beans.class)
    static class Details extends Sample {
        static class Beans {
            @Bean
            RedisConnectionDetails production() {
                return new RedisConnectionDetails() {
                    @Override
                    public Standalone getStandalone() {
                        return Standalone.of(HOST, real.port());
                    }
                };
            }
        }
    }

    @Import(ConfigurationBean.Beans.class)
    static class ConfigurationBean extends Sample {
        static class Beans {
            @Bean
            RedisClusterConfiguration production() {
                return new RedisClusterConfiguration(List.of(realAddress()));
            }
        }
    }

    @Import(OwnFactory.Beans.class)
    static class OwnFactory extends Sample {
        static class Beans {
            @Bean
            LettuceConnectionFactory production() {
                LettuceConnectionFactory factory = new LettuceConnectionFactory(HOST, real.port());
                factory.setEagerInitialization(true);
                return factory;
            }
        }
    }

    @Import(ClientInAService.Beans.class)
    static class ClientInAService extends Sample {
        record Service(Jedis client) {}

        static class Beans {
            @Bean
            Service production() {
                return new Service(new Jedis(HOST, real.port()));
            }
        }
    }

    @EmbeddedAevum(allowOtherServers = true)
    static class Allowed extends ClientInAService {}
}
