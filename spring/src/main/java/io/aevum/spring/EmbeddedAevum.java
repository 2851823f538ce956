package io.aevum.spring;

import io.aevum.server.AevumServer;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Starts a server on a free port for the application context of a Spring test, and points the application at it. The
 * server is a bean of type {@link AevumServer}. It lives as long as the cached context, and closes after its other beans.
 *
 * <pre>
 * &#64;SpringBootTest
 * &#64;EmbeddedAevum
 * class CartTest {
 *     &#64;Autowired
 *     StringRedisTemplate redis;
 * }
 * </pre>
 *
 * <p>The {@code spring.data.redis} properties that name a server are overridden, wherever they come from. A bean that
 * still points at another server fails the context, with the bean's name.
 *
 * <p>Subclasses and nested classes inherit the annotation, and it may stand on an annotation of your own. Test classes
 * share a context, and so a server, only if their attributes are equal.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface EmbeddedAevum {
    /**
     * Settings by their Redis names, each as {@code "maxmemory=64mb"} or {@code "maxmemory 64mb"}. A placeholder such as
     * {@code ${app.password}} is resolved from the context's environment. The application is given {@code requirepass} as
     * its password.
     */
    String[] settings() default {};

    /** Whether the server is a cluster of one node, which the application reaches through its cluster client. */
    boolean cluster() default false;

    /**
     * Whether the server is {@linkplain AevumServer#reset() reset} before each test. Settings and users go back to what
     * they were once the application had started. Parallel tests that share the server then run one at a time.
     */
    boolean resetBeforeEach() default false;

    /**
     * Whether keys expire by the context's {@link java.time.Clock} bean, so that a test need not sleep. The server's
     * thread reads that bean. If there are several, one must be primary.
     */
    boolean followClockBean() default false;

    /** Whether beans may point at other Redis servers, for a test that provides a second server on purpose. */
    boolean allowOtherServers() default false;
}
