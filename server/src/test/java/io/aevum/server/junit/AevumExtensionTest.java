package io.aevum.server.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.aevum.server.AevumServer;
import io.aevum.server.testing.RespClient;
import java.io.UncheckedIOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;

/** Runs the sample classes below in an engine of their own, in parallel. */
class AevumExtensionTest {
    private static final int AT_ONCE = 4;
    private static final String SAMPLES = "aevum.samples";
    private static final Queue<AevumServer> GIVEN = new ConcurrentLinkedQueue<>();
    private static final CyclicBarrier TOGETHER = new CyclicBarrier(AT_ONCE);

    @AfterEach
    void everyServerHasBeenClosed() {
        for (AevumServer server = GIVEN.poll(); server != null; server = GIVEN.poll()) {
            int port = server.port();
            assertThatThrownBy(() -> RespClient.connect(port)).isInstanceOf(UncheckedIOException.class);
        }
    }

    @Test
    void parallelTestsEachHaveTheirOwnServer() {
        run(PerTest.class).assertStatistics(events -> events.failed(0));

        assertThat(GIVEN.stream().distinct()).hasSize(AT_ONCE);
    }

    @Test
    void parallelTestsAndNestedClassesShareTheServerOfTheirClassOnly() {
        run(FirstPerClass.class, SecondPerClass.class).assertStatistics(events -> events.failed(0));

        assertThat(GIVEN.stream().distinct()).hasSize(2);
    }

    @Test
    void aFailedTestHasItsSettingsAndItsServerIsClosed() {
        assertThat(failureOf(Failing.class)).hasMessage("maxclients is 7");
        assertThat(GIVEN).hasSize(1);
    }

    @Test
    void aBadSettingFailsTheTestByName() {
        assertThat(failureOf(Misconfigured.class)).hasMessageContaining("no setting named \"max-clients\"");
    }

    @Test
    void aServerForEachTestIsRefusedToTheClass() {
        assertThat(failureOf(AsksTooEarly.class)).hasMessageContaining("register AevumExtension.perClass()");
    }

    @Test
    void aFieldThatIsNotStaticStillGivesItsClassOneServer() {
        run(InstanceField.class).assertStatistics(events -> events.failed(0));

        assertThat(GIVEN).hasSize(AT_ONCE + 1);
        assertThat(GIVEN.stream().distinct()).hasSize(1);
    }

    @Test
    void parallelTestsThatResetTheirServerTakeTurns() {
        run(Resetting.class).assertStatistics(events -> events.failed(0));

        assertThat(GIVEN.stream().distinct()).hasSize(1);
    }

    private static Throwable failureOf(Class<?> sample) {
        return run(sample)
                .executions()
                .failed()
                .list()
                .get(0)
                .getTerminationInfo()
                .getExecutionResult()
                .getThrowable()
                .orElseThrow();
    }

    private static Events run(Class<?>... samples) {
        return EngineTestKit.engine("junit-jupiter")
                .selectors(Arrays.stream(samples).map(type -> selectClass(type)).toArray(DiscoverySelector[]::new))
                .configurationParameter(SAMPLES, "true")
                .configurationParameter("junit.jupiter.execution.parallel.enabled", "true")
                .configurationParameter("junit.jupiter.execution.parallel.mode.default", "concurrent")
                .configurationParameter("junit.jupiter.execution.parallel.config.strategy", "fixed")
                .configurationParameter("junit.jupiter.execution.parallel.config.fixed.parallelism", "16")
                .execute()
                .allEvents();
    }

    private static long count(AevumServer server) {
        GIVEN.add(server);
        try (RespClient client = RespClient.connect(server.port())) {
            return client.call("INCR", "uses").integer();
        }
    }

    /** Keeps an IDE or a wide pattern from running the samples by themselves, since some are meant to fail. */
    static boolean isOwnEngine(ExtensionContext context) {
        return context.getConfigurationParameter(SAMPLES).isPresent();
    }

    @Retention(RetentionPolicy.RUNTIME)
    @EnabledIf("io.aevum.server.junit.AevumExtensionTest#isOwnEngine")
    @interface Sample {}

    @Sample
    @ExtendWith(AevumExtension.class)
    static class PerTest {
        @BeforeEach
        void before(AevumServer server) {
            assertThat(count(server)).isEqualTo(1);
        }

        @RepeatedTest(AT_ONCE)
        void test(AevumServer server) throws Exception {
            TOGETHER.await(60, TimeUnit.SECONDS);
            assertThat(count(server)).isEqualTo(2);
        }

        @AfterEach
        void after(AevumServer server) {
            assertThat(count(server)).isEqualTo(3);
        }
    }

    /** Its subclasses share one instance of the extension, but no server. */
    abstract static class PerClass {
        @RegisterExtension
        static final AevumExtension REDIS = AevumExtension.perClass();

        @RepeatedTest(AT_ONCE)
        void test(AevumServer server) {
            count(server);
        }

        @AfterAll
        static void after(AevumServer server) {
            assertThat(count(server)).isEqualTo(AT_ONCE + 2);
        }

        @Nested
        class Inside {
            private final AevumServer server;

            Inside(AevumServer server) {
                this.server = server;
            }

            @Test
            void test() {
                count(server);
            }
        }
    }

    @Sample
    static class FirstPerClass extends PerClass {}

    @Sample
    static class SecondPerClass extends PerClass {}

    @Sample
    static class InstanceField {
        @RegisterExtension
        final AevumExtension redis = AevumExtension.perClass();

        @RepeatedTest(AT_ONCE)
        void test(AevumServer server) {
            count(server);
        }

        @Nested
        class Inside {
            @Test
            void test(AevumServer server) {
                count(server);
            }
        }
    }

    @Sample
    static class Resetting {
        @RegisterExtension
        static final AevumExtension REDIS = AevumExtension.perClass(builder -> builder.set("maxclients", "70"))
                .cluster()
                .resetBeforeEach();

        @BeforeEach
        void before(AevumServer server) {
            assertThat(count(server)).isEqualTo(1);
        }

        @RepeatedTest(AT_ONCE)
        void test(AevumServer server) {
            for (int uses = 2; uses < 20; uses++) {
                assertThat(count(server)).isEqualTo(uses);
            }
            try (RespClient client = RespClient.connect(server.port())) {
                assertThat(client.info("redis_mode")).isEqualTo("cluster");
                assertThat(client.info("maxclients")).isEqualTo("70");
            }
        }
    }

    @Sample
    static class Failing {
        @RegisterExtension
        static final AevumExtension REDIS = AevumExtension.perTest(builder -> builder.set("maxclients", "7"));

        @Test
        void test(AevumServer server) {
            GIVEN.add(server);
            try (RespClient client = RespClient.connect(server.port())) {
                throw new AssertionError("maxclients is " + client.info("maxclients"));
            }
        }
    }

    @Sample
    static class Misconfigured {
        @RegisterExtension
        static final AevumExtension REDIS = AevumExtension.perClass(builder -> builder.set("max-clients", "7"));

        @Test
        void test(AevumServer server) {
            count(server);
        }
    }

    @Sample
    @ExtendWith(AevumExtension.class)
    static class AsksTooEarly {
        @BeforeAll
        static void before(AevumServer server) {
            count(server);
        }

        @Test
        void test(AevumServer server) {
            count(server);
        }
    }
}
