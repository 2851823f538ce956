package io.aevum.spring;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.MergedContextConfiguration;

/** Adds the server to a context that has no beans yet. It is part of the key by which Spring caches contexts. */
record ServerCustomizer(EmbeddedAevum options) implements ContextCustomizer {
    private static final String SERVER_BEAN = "aevumServer";

    @Override
    public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
        ContextServer server = serverOf(context);
        ConfigurableListableBeanFactory beans = context.getBeanFactory();

        ConnectionProperties properties = new ConnectionProperties(context.getEnvironment(), server);
        properties.override();
        // By then @PropertySource and @DynamicPropertySource have added their sources.
        context.addBeanFactoryPostProcessor(ignored -> properties.override());
        beans.addBeanPostProcessor(properties);

        if (!options.allowOtherServers()) {
            beans.addBeanPostProcessor(new OtherServerCheck(server));
        }
        if (options.followClockBean()) {
            server.clock().follow(beans);
        }
    }

    /** The levels of a {@code @ContextHierarchy} share the server of the topmost one. */
    private ContextServer serverOf(ConfigurableApplicationContext context) {
        ApplicationContext parent = context.getParent();
        if (parent != null && parent.containsBean(ContextServer.BEAN)) {
            return parent.getBean(ContextServer.BEAN, ContextServer.class);
        }
        ContextServer server = new ContextServer(options, context.getEnvironment());
        DefaultSingletonBeanRegistry singletons = (DefaultSingletonBeanRegistry) context.getBeanFactory();
        singletons.registerSingleton(ContextServer.BEAN, server);
        singletons.registerSingleton(SERVER_BEAN, server.running());
        // Beans are destroyed in the reverse order of this registration, so the server outlives every client.
        singletons.registerDisposableBean(SERVER_BEAN, server.running()::close);
        return server;
    }
}
