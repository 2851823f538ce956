package io.aevum.spring;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.aevum.server.AevumServer;
import java.util.function.Consumer;
import org.springframework.context.ApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.test.annotation.DirtiesContext.HierarchyMode;
import org.springframework.test.context.TestContextManager;
import redis.clients.jedis.Jedis;

/** Loads the context of a sample class as Spring would for its tests. */
final class Contexts {
    private Contexts() {}

    /** Closes the context afterwards. */
    static void with(Class<?> sample, Consumer<ApplicationContext> test) throws Exception {
        TestContextManager tests = new TestContextManager(sample);
        tests.prepareTestInstance(new Object());
        try {
            test.accept(tests.getTestContext().getApplicationContext());
        } finally {
            tests.getTestContext().markApplicationContextDirty(HierarchyMode.EXHAUSTIVE);
        }
    }

    /** The message of the root cause for which the context does not load. */
    static String failureOf(Class<?> sample) {
        Throwable failure = catchThrowable(() -> with(sample, context -> {}));
        return failure == null
                ? "it loaded"
                : NestedExceptionUtils.getMostSpecificCause(failure).getMessage();
    }

    static Jedis connect(ApplicationContext context) {
        return connect(context.getBean(AevumServer.class));
    }

    static Jedis connect(AevumServer server) {
        return new Jedis("127.0.0.1", server.port());
    }
}
