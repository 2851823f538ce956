package io.aevum.server.junit;

import io.aevum.server.AevumServer;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.extension.TestInstances;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.ModifierSupport;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Fills each parameter of type {@link AevumServer} with a running server on a free port, and closes it afterwards. A
 * server starts when it is first asked for. Tests and classes may run in parallel.
 *
 * <pre>
 * &#64;ExtendWith(AevumExtension.class)
 * class CartTest {
 *     &#64;Test
 *     void startsEmpty(AevumServer redis) {
 *         int port = redis.port();
 *     }
 * }
 * </pre>
 *
 * <p>For settings, or one server for the whole class, keep {@link #perTest(Consumer)} or {@link #perClass()} in a static
 * field that is marked {@code @RegisterExtension}. An extension never changes: {@link #cluster()} and
 * {@link #resetBeforeEach()} each return a new one.
 */
@SuppressWarnings("exports") // Whoever uses this class reads JUnit's module already, and nobody else should need it.
public final class AevumExtension implements ParameterResolver, BeforeEachCallback, AfterEachCallback {
    private static final Namespace SERVERS = Namespace.create(AevumExtension.class);
    private static final Namespace LOCKS = SERVERS.append("locks");

    private enum Lifetime {
        TEST,
        CLASS,
        CLASS_WITH_RESETS
    }

    private final Lifetime lifetime;
    private final Consumer<AevumServer.Builder> settings;

    /** For {@code @ExtendWith}: a server for each test, with the default settings. */
    public AevumExtension() {
        this(Lifetime.TEST, builder -> {});
    }

    private AevumExtension(Lifetime lifetime, Consumer<AevumServer.Builder> settings) {
        this.lifetime = lifetime;
        this.settings = Objects.requireNonNull(settings, "settings");
    }

    /** A server for each test, with the default settings. */
    public static AevumExtension perTest() {
        return new AevumExtension();
    }

    /**
     * A server for each test, which its {@code @BeforeEach} and {@code @AfterEach} methods get too.
     *
     * @param settings is given each server's builder, with port 0 set; parallel tests call it at the same time
     */
    public static AevumExtension perTest(Consumer<AevumServer.Builder> settings) {
        return new AevumExtension(Lifetime.TEST, settings);
    }

    /** One server for a test class and the classes nested in it, with the default settings. */
    public static AevumExtension perClass() {
        return perClass(builder -> {});
    }

    /**
     * One server for a test class and the classes nested in it. Their tests share its data.
     *
     * @param settings is given the server's builder, with port 0 set
     */
    public static AevumExtension perClass(Consumer<AevumServer.Builder> settings) {
        return new AevumExtension(Lifetime.CLASS, settings);
    }

    /** Returns an extension like this one, whose server is a cluster of one node that owns every slot. */
    public AevumExtension cluster() {
        return new AevumExtension(lifetime, settings.andThen(builder -> builder.set("cluster-enabled", "yes")));
    }

    /**
     * Returns an extension like this one that {@linkplain AevumServer#reset() resets} the server of the class before each
     * test and its {@code @BeforeEach} methods. Parallel tests that share the server then run one at a time. A server for
     * each test is new anyway.
     */
    public AevumExtension resetBeforeEach() {
        return lifetime == Lifetime.TEST ? this : new AevumExtension(Lifetime.CLASS_WITH_RESETS, settings);
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == AevumServer.class;
    }

    @Override
    public AevumServer resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return stored(context).server();
    }

    @Override
    public void beforeEach(ExtensionContext context) throws InterruptedException {
        if (lifetime == Lifetime.CLASS_WITH_RESETS) {
            Stored stored = stored(context);
            stored.runningTest().lockInterruptibly();
            context.getStore(LOCKS).put(this, stored.runningTest());
            stored.server().reset();
        }
    }

    /** JUnit calls this even if an earlier extension failed, and {@link #beforeEach} was never reached. */
    @Override
    public void afterEach(ExtensionContext context) {
        if (context.getStore(LOCKS).remove(this) instanceof Lock runningTest) {
            runningTest.unlock();
        }
    }

    private Stored stored(ExtensionContext context) {
        boolean isPerTest = lifetime == Lifetime.TEST;
        ExtensionContext owner = isPerTest ? test(context) : outermostClass(context);
        Object key = isPerTest ? this : instanceField(context).orElse(this);
        return owner.getStore(SERVERS).getOrComputeIfAbsent(key, ignored -> start(), Stored.class);
    }

    /** A field that is not static holds a new extension for each test, so there the field stands for them all. */
    private Optional<Object> instanceField(ExtensionContext context) {
        for (Object instance :
                context.getTestInstances().map(TestInstances::getAllInstances).orElse(List.of())) {
            for (Field field : AnnotationSupport.findAnnotatedFields(instance.getClass(), RegisterExtension.class)) {
                if (ModifierSupport.isNotStatic(field) && isHeldBy(field, instance)) {
                    return Optional.of(field);
                }
            }
        }
        return Optional.empty();
    }

    private boolean isHeldBy(Field field, Object instance) {
        return ReflectionSupport.tryToReadFieldValue(field, instance)
                .toOptional()
                .filter(this::equals)
                .isPresent();
    }

    private Stored start() {
        AevumServer.Builder builder = AevumServer.builder().port(0);
        settings.accept(builder);
        return new Stored(builder.start(), new ReentrantLock(true));
    }

    private static ExtensionContext outermostClass(ExtensionContext context) {
        Optional<ExtensionContext> enclosing =
                context.getParent().filter(parent -> parent.getTestClass().isPresent());
        return enclosing.map(AevumExtension::outermostClass).orElse(context);
    }

    private static ExtensionContext test(ExtensionContext context) {
        if (context.getTestMethod().isEmpty()) {
            throw new ParameterResolutionException("a server for each test can be given only to a test, @BeforeEach or"
                    + " @AfterEach; for a constructor, @BeforeAll or @AfterAll, register AevumExtension.perClass()");
        }
        return context;
    }

    /** JUnit closes what a context has stored when the context ends. */
    @SuppressWarnings("deprecation") // Before 5.13 it closes only a CloseableResource.
    private record Stored(AevumServer server, Lock runningTest)
            implements AutoCloseable, ExtensionContext.Store.CloseableResource {
        @Override
        public void close() {
            server.close();
        }
    }
}
