package io.aevum.spring;

import static io.aevum.spring.Contexts.connect;
import static io.aevum.spring.Contexts.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.AevumServer;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.RedisClusterConnection;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.ContextHierarchy;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.TestExecutionListeners;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.support.DependencyInjectionTestExecutionListener;
import redis.clients.jedis.Jedis;

class EmbeddedAevumTest {
    private static final AtomicReference<Instant> NOW = new AtomicReference<>(Instant.parse("2001-01-01T00:00:00Z"));
    private static final AtomicReference<AevumServer> STARTED = new AtomicReference<>();
    private static final AtomicReference<String> LAST_REPLY = new AtomicReference<>();

    @Test
    void settingsTakeEffectAndTheApplicationGetsThePassword() throws Exception {
        Contexts.with(WithSettings.class, context -> {
            context.getBean(StringRedisTemplate.class).opsForValue().set("key", "value");
            try (Jedis jedis = connect(context)) {
                jedis.auth("a b=@c");
                assertThat(jedis.get("key")).isEqualTo("value");
                assertThat(jedis.configGet("maxmemory").values()).containsExactly("1048576");
                assertThat(jedis.configGet("maxclients").values()).containsExactly("77");
            }
        });
    }

    @Test
    void theApplicationKeepsItsCredentialsWhenTheServerHasUsers() throws Exception {
        Contexts.with(WithUser.class, context -> {
            StringRedisTemplate redis = context.getBean(StringRedisTemplate.class);
            redis.opsForValue().set("shop:key", "value");
            assertThatThrownBy(() -> redis.opsForValue().set("key", "value")).hasStackTraceContaining("NOPERM");
        });
    }

    @Test
    void aMistakeInTheAnnotationIsNamed() {
        assertThat(failureOf(UnknownSetting.class)).contains("no setting named \"max-memory\"");
        assertThat(failureOf(SettingWithoutValue.class)).contains("name=value", "\"maxmemory\"");
        assertThat(failureOf(NoClock.class)).contains("followClockBean", "java.time.Clock");
        assertThat(failureOf(OwnListeners.class)).contains("resetBeforeEach", "MERGE_WITH_DEFAULTS");
    }

    @Test
    void inAClusterTheApplicationUsesItsClusterClient() throws Exception {
        Contexts.with(Cluster.class, context -> {
            try (RedisConnection connection =
                    context.getBean(RedisConnectionFactory.class).getConnection()) {
                assertThat(connection).isInstanceOf(RedisClusterConnection.class);
            }
            StringRedisTemplate redis = context.getBean(StringRedisTemplate.class);
            redis.opsForValue().set("a", "1");
            redis.opsForValue().set("b", "2");
            assertThat(redis.opsForValue().multiGet(List.of("a", "b"))).containsExactly("1", "2");
            assertThat(redis.keys("*")).containsExactlyInAnyOrder("a", "b");
        });
    }

    @Test
    void keysExpireByTheClockBeanEvenIfTheyWereWrittenAtTheStart() throws Exception {
        Contexts.with(WithClock.class, context -> {
            StringRedisTemplate redis = context.getBean(StringRedisTemplate.class);
            assertThat(redis.getExpire("session")).isEqualTo(3600);

            NOW.updateAndGet(now -> now.plusSeconds(3601));

            assertThat(redis.hasKey("session")).isFalse();
        });
    }

    @Test
    void theServerClosesWithItsContextButAfterEveryOtherBean() throws Exception {
        Contexts.with(Closing.class, context -> STARTED.set(context.getBean(AevumServer.class)));

        assertThat(LAST_REPLY).hasValue("PONG");
        assertThatThrownBy(STARTED.get()::reset).hasMessageContaining("stopped");
    }

    @Test
    void aContextThatFailsClosesItsServer() {
        assertThat(failureOf(Failing.class)).isEqualTo("a bean failed");

        assertThatThrownBy(STARTED.get()::reset).hasMessageContaining("stopped");
    }

    @Test
    void theServerDoesNotKeepTheJvmFromClosingCachedContexts() throws Exception {
        Contexts.with(Plain.class, context -> {
            String name = "aevum-main-" + context.getBean(AevumServer.class).port();
            assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread -> thread.getName().equals(name))
                    .singleElement()
                    .matches(Thread::isDaemon);
        });
    }

    @Test
    void equalAnnotationsShareAServerHoweverTheyAreDeclared() throws Exception {
        Contexts.with(Plain.class, context -> {
            for (Class<?> sample : List.of(Inheriting.class, Plain.Inner.class, Composed.class)) {
                assertThat(new TestContextManager(sample).getTestContext().getApplicationContext())
                        .isSameAs(context);
            }
        });
    }

    @Test
    void theLevelsOfAHierarchyShareOneServer() throws Exception {
        Contexts.with(Hierarchy.class, context -> {
            context.getBean(StringRedisTemplate.class).opsForValue().set("key", "value");
            try (Jedis jedis = connect(context.getParent())) {
                assertThat(jedis.get("key")).isEqualTo("value");
            }
        });
    }

    @Test
    void aTestWithoutTheAnnotationGetsNoServer() throws Exception {
        Contexts.with(Without.class, context -> {
            assertThat(context.getBeanNamesForType(AevumServer.class)).isEmpty();
            assertThat(context.getBean(Environment.class).containsProperty("spring.data.redis.port"))
                    .isFalse();
        });
    }

    @QuietBoot
    @ContextConfiguration(classes = Application.class)
    abstract static class Sample {}

    @EmbeddedAevum
    static class Plain extends Sample {
        class Inner {}
    }

    static class Inheriting extends Plain {}

    @Retention(RetentionPolicy.RUNTIME)
    @EmbeddedAevum
    @interface WithRedis {}

    @WithRedis
    static class Composed extends Sample {}

    @EmbeddedAevum(settings = {"maxmemory=1mb", "maxclients 77", "requirepass = ${app.secret}"})
    @TestPropertySource(properties = "app.secret=a b=@c")
    static class WithSettings extends Sample {}

    @EmbeddedAevum(settings = "user=shop on >secret ~shop:* +@all")
    @TestPropertySource(properties = {"spring.data.redis.username=shop", "spring.data.redis.password=secret"})
    static class WithUser extends Sample {}

    @EmbeddedAevum(settings = "max-memory=1mb")
    static class UnknownSetting extends Sample {}

    @EmbeddedAevum(settings = "maxmemory")
    static class SettingWithoutValue extends Sample {}

    @EmbeddedAevum(followClockBean = true)
    static class NoClock extends Sample {}

    @EmbeddedAevum(resetBeforeEach = true)
    @TestExecutionListeners(DependencyInjectionTestExecutionListener.class)
    static class OwnListeners extends Sample {}

    @EmbeddedAevum(cluster = true)
    @TestPropertySource(properties = "spring.data.redis.database=2")
    static class Cluster extends Sample {}

    @EmbeddedAevum(followClockBean = true)
    @Import(WithClock.Beans.class)
    static class WithClock extends Sample {
        static class Beans {
            @Bean
            InitializingBean firstSession(StringRedisTemplate redis) {
                return () -> redis.opsForValue().set("session", "alice", Duration.ofHours(1));
            }

            @Bean
            Clock clock() {
                InstantSource time = NOW::get;
                return time.withZone(ZoneOffset.UTC);
            }
        }
    }

    @Import(Closing.Beans.class)
    static class Closing extends Plain {
        static class Beans {
            /** It does not depend on the server's bean, so only the order of registration keeps the server open. */
            @Bean
            DisposableBean lastClient() {
                return () -> {
                    try (Jedis jedis = connect(STARTED.get())) {
                        LAST_REPLY.set(jedis.ping());
                    }
                };
            }
        }
    }

    @Import(Failing.Beans.class)
    static class Failing extends Plain {
        static class Beans {
            @Bean
            Object broken(AevumServer server) {
                STARTED.set(server);
                throw new IllegalStateException("a bean failed");
            }
        }
    }

    static class NoBeans {}

    @QuietBoot
    @ContextHierarchy({
        @ContextConfiguration(classes = NoBeans.class),
        @ContextConfiguration(classes = Application.class)
    })
    @EmbeddedAevum
    static class Hierarchy {}

    @ContextConfiguration(classes = NoBeans.class)
    static class Without {}
}
