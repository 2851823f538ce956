package io.aevum.spring;

import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The server starts before any bean exists. So it reads this: the system's clock at first, and then the bean. */
final class BeanClock implements InstantSource {
    private volatile @Nullable Clock bean;

    /** Finds the bean before the context's first Redis client is ready, so that no key gets its expiry by another clock. */
    void follow(ConfigurableListableBeanFactory beans) {
        beans.addBeanPostProcessor(new BeanPostProcessor() {
            @Override
            public Object postProcessBeforeInitialization(Object created, String name) {
                if (bean == null && ClientAddresses.isClientObject(created)) {
                    bean = beans.getBeanProvider(Clock.class).getIfUnique();
                }
                return created;
            }
        });
        beans.registerSingleton(BeanClock.class.getName(), (SmartInitializingSingleton) () -> {
            if (bean == null) {
                bean = beans.getBeanProvider(Clock.class).getIfUnique();
            }
        });
    }

    /** Call it once every context of the test is ready, since the bean may be on any level of a hierarchy. */
    void requireBean() {
        if (bean == null) {
            throw new IllegalStateException("@EmbeddedAevum(followClockBean = true) needs exactly one bean of type"
                    + " java.time.Clock, or one that is @Primary");
        }
    }

    @Override
    public Instant instant() {
        Clock followed = bean;
        // A mock gives null until it is stubbed.
        Instant now = followed == null ? null : followed.instant();
        return now == null ? Instant.now() : now;
    }
}
