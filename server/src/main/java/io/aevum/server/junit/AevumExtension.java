package io.aevum.server.junit;

import io.aevum.server.AevumServer;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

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
 * field that is marked {@code @RegisterExtension}.
 */
@SuppressWarnings("exports") // Whoever uses this class reads JUnit's module already, and nobody else should need it.
public final class AevumExtension implements ParameterResolver {
    private static final Namespace SERVERS = Namespace.create(AevumExtension.class);

    private enum Lifetime {
        TEST,
        CLASS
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

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == AevumServer.class;
    }

    @Override
    public AevumServer resolveParameter(ParameterContext parameter, ExtensionContext context) {
        ExtensionContext owner = lifetime == Lifetime.CLASS ? outermostClass(context) : test(context);
        return owner.getStore(SERVERS)
                .getOrComputeIfAbsent(this, key -> start(), Stored.class)
                .server();
    }

    private Stored start() {
        AevumServer.Builder builder = AevumServer.builder().port(0);
        settings.accept(builder);
        return new Stored(builder.start());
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
    private record Stored(AevumServer server) implements AutoCloseable, ExtensionContext.Store.CloseableResource {
        @Override
        public void close() {
            server.close();
        }
    }
}
