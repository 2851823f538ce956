package io.aevum.spring;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.TestExecutionListeners;

/** Spring asks this of every test class, through {@code spring.factories}. */
final class ServerCustomizerFactory implements ContextCustomizerFactory {
    @Override
    public @Nullable ContextCustomizer createContextCustomizer(
            Class<?> testClass, List<ContextConfigurationAttributes> configurations) {
        EmbeddedAevum options = TestContextAnnotationUtils.findMergedAnnotation(testClass, EmbeddedAevum.class);
        if (options == null) {
            return null;
        }
        if (options.resetBeforeEach() && dropsDefaultListeners(testClass)) {
            throw new IllegalStateException("@EmbeddedAevum(resetBeforeEach = true) needs Spring's default test"
                    + " execution listeners: give the @TestExecutionListeners of " + testClass.getName()
                    + " mergeMode = MERGE_WITH_DEFAULTS");
        }
        return new ServerCustomizer(options);
    }

    private static boolean dropsDefaultListeners(Class<?> testClass) {
        TestExecutionListeners listeners =
                TestContextAnnotationUtils.findMergedAnnotation(testClass, TestExecutionListeners.class);
        return listeners != null && listeners.mergeMode() == TestExecutionListeners.MergeMode.REPLACE_DEFAULTS;
    }
}
