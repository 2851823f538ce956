package io.aevum.spring;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.springframework.beans.factory.config.BeanPostProcessor;

/**
 * Fails the context at the first bean that points at a Redis server other than the embedded one. It looks before the
 * bean is initialised, which is when Spring's connection factories first connect, and again after, for a bean that
 * makes a client while it is initialised.
 */
final class OtherServerCheck implements BeanPostProcessor {
    private final String serverAddress;
    private final Set<String> allowed;

    OtherServerCheck(ContextServer server) {
        this.serverAddress = server.address();
        this.allowed = Set.of(serverAddress, "localhost:" + server.running().port());
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        return check(bean, name);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        return check(bean, name);
    }

    private Object check(Object bean, String name) {
        List<String> others = ClientAddresses.of(bean).stream()
                .filter(address -> !allowed.contains(address.toLowerCase(Locale.ROOT)))
                .toList();
        if (!others.isEmpty()) {
            throw new IllegalStateException(
                    "The bean '" + name + "' ("
                            + bean.getClass().getName()
                            + ") points at the Redis server " + String.join(", ", others)
                            + ", but the server of @EmbeddedAevum is at " + serverAddress
                            + ". Leave the bean out of this test, or build it from ${spring.data.redis.host} and"
                            + " ${spring.data.redis.port}. If the test is meant to use that server too, set allowOtherServers.");
        }
        return bean;
    }
}
