package io.aevum.spring;

import static io.aevum.spring.Contexts.connect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.aevum.server.AevumServer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.ApplicationRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.context.ContextConfiguration;
import redis.clients.jedis.Jedis;

/** Runs the sample classes below in an engine of their own, in parallel. They share one context. */
class ResetTest {
    private static final String SAMPLES = "aevum.samples";
    private static final int REPETITIONS = 4;

    @Test
    void parallelNestedAndInheritedTestsEachFindTheServerAsTheApplicationSetItUp() {
        Events tests = EngineTestKit.engine("junit-jupiter")
                .selectors(selectClass(First.class), selectClass(Second.class))
                .configurationParameter(SAMPLES, "true")
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "true")
                .configurationParameter("junit.jupiter.execution.parallel.mode.default", "concurrent")
                .configurationParameter("junit.jupiter.execution.parallel.config.strategy", "fixed")
                .configurationParameter("junit.jupiter.execution.parallel.config.fixed.parallelism", "8")
                .execute()
                .testEvents();

        assertThat(tests.failed().list()).isEmpty();
        assertThat(tests.succeeded().count()).isEqualTo(3 * REPETITIONS);
    }

    /** Keeps an IDE or a wide pattern from running the samples by themselves. */
    static boolean isOwnEngine(ExtensionContext context) {
        return context.getConfigurationParameter(SAMPLES).isPresent();
    }

    static class Beans {
        @Bean
        ApplicationRunner enableEvents(AevumServer server) {
            return arguments -> {
                try (Jedis jedis = connect(server)) {
                    jedis.configSet("notify-keyspace-events", "xE");
                }
            };
        }
    }

    @QuietBoot
    @ContextConfiguration(classes = {Application.class, Beans.class})
    @EmbeddedAevum(resetBeforeEach = true)
    abstract static class Sample {
        @Autowired
        StringRedisTemplate redis;

        @Autowired
        AevumServer server;

        @BeforeEach
        void firstUse() {
            assertThat(redis.opsForValue().increment("uses")).isEqualTo(1);
        }

        @RepeatedTest(REPETITIONS)
        void isAlone() {
            try (Jedis jedis = connect(server)) {
                assertThat(jedis.configGet("notify-keyspace-events").values()).containsExactly("xE");
                jedis.configSet("notify-keyspace-events", "");
                jedis.functionLoad("#!lua name=once\nredis.register_function('f', function() end)");
                IntStream.rangeClosed(2, 50)
                        .forEach(count -> assertThat(jedis.incr("uses")).isEqualTo(count));
            }
        }
    }

    @EnabledIf("io.aevum.spring.ResetTest#isOwnEngine")
    static class First extends Sample {}

    @EnabledIf("io.aevum.spring.ResetTest#isOwnEngine")
    static class Second extends Sample {
        @Nested
        class Inside {
            @RepeatedTest(REPETITIONS)
            void isAloneToo() {
                isAlone();
            }
        }
    }
}
