package io.aevum.spring;

import org.jspecify.annotations.Nullable;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.support.AbstractTestExecutionListener;

/**
 * Does what must wait until the context is ready, and resets the server between tests. Spring calls it for every test
 * class, through {@code spring.factories}.
 */
final class ServerTestListener extends AbstractTestExecutionListener {
    /** After a dirty context has been replaced (1500 and 2000), and before listeners that may load data. */
    private static final int ORDER = 2100;

    private static final String SERVER_IN_USE = ServerTestListener.class.getName();

    @Override
    public int getOrder() {
        return ORDER;
    }

    @Override
    public void prepareTestInstance(TestContext test) {
        EmbeddedAevum options = optionsOf(test);
        if (options == null) {
            return;
        }
        ContextServer server = serverOf(test);
        server.applicationHasStarted();
        if (options.followClockBean()) {
            server.clock().requireBean();
        }
    }

    @Override
    public void beforeTestMethod(TestContext test) throws InterruptedException {
        EmbeddedAevum options = optionsOf(test);
        if (options == null) {
            return;
        }
        ContextServer server = serverOf(test);
        server.applicationHasStarted(); // @DirtiesContext may have replaced the context since the instance was made.
        if (options.resetBeforeEach()) {
            // Remembered, because @DirtiesContext may close the context before afterTestMethod.
            test.setAttribute(SERVER_IN_USE, server);
            server.beginTest();
        }
    }

    @Override
    public void afterTestMethod(TestContext test) {
        if (test.removeAttribute(SERVER_IN_USE) instanceof ContextServer server) {
            server.endTest();
        }
    }

    private static @Nullable EmbeddedAevum optionsOf(TestContext test) {
        return TestContextAnnotationUtils.findMergedAnnotation(test.getTestClass(), EmbeddedAevum.class);
    }

    private static ContextServer serverOf(TestContext test) {
        return test.getApplicationContext().getBean(ContextServer.BEAN, ContextServer.class);
    }
}
