package io.aevum.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.config.InstantiationAwareBeanPostProcessor;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.util.StringUtils;

/**
 * Points the {@code spring.data.redis} properties at the embedded server, in two places. The environment gets a source
 * that outranks all others, for beans that read properties themselves. But a source cannot take a property away, and
 * Boot prefers a Sentinel or a cluster whenever one is named at all. So those are cleared in the bean that Boot binds.
 */
final class ConnectionProperties implements InstantiationAwareBeanPostProcessor {
    private static final String SOURCE = "@EmbeddedAevum";
    private static final String PREFIX = "spring.data.redis.";

    /** Boot's view of all the other sources, ours among them. */
    private static final String BOOT_VIEW = "configurationProperties";

    private static final Set<String> BOOT_PROPERTIES = Set.of(
            "org.springframework.boot.autoconfigure.data.redis.RedisProperties",
            "org.springframework.boot.data.redis.autoconfigure.DataRedisProperties");
    private static final String REDISSON_PROPERTIES = "org.redisson.spring.starter.RedissonProperties";

    private static final Pattern URL =
            Pattern.compile("\\w+://(?:(?:(?<username>[^:@/]*):)?(?<password>[^@/]*)@)?[^/]*(?:/(?<database>\\d+))?");

    private final ConfigurableEnvironment environment;
    private final ContextServer server;

    ConnectionProperties(ConfigurableEnvironment environment, ContextServer server) {
        this.environment = environment;
        this.server = server;
    }

    /** Puts our source first, unless it is there already and up to date. */
    void override() {
        MutablePropertySources sources = environment.getPropertySources();
        Map<String, Object> overrides = overrides();
        if (!(sources.iterator().next() instanceof MapPropertySource first
                && first.getName().equals(SOURCE)
                && first.getSource().equals(overrides))) {
            sources.addFirst(new MapPropertySource(SOURCE, overrides));
        }
    }

    /** A bean, such as a {@code DynamicPropertyRegistrar}, may add properties that the next bean reads. */
    @Override
    public @Nullable Object postProcessBeforeInstantiation(Class<?> type, String name) {
        override();
        return null;
    }

    /** Boot has bound a properties bean by now. */
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (BOOT_PROPERTIES.contains(bean.getClass().getName())) {
            clearOtherTopologies(PropertyAccessorFactory.forBeanPropertyAccess(bean));
        } else if (bean.getClass().getName().equals(REDISSON_PROPERTIES)) {
            // Without a configuration of its own, Redisson's starter reads Boot's properties.
            clear(PropertyAccessorFactory.forBeanPropertyAccess(bean), "config", "file");
        }
        return bean;
    }

    private void clearOtherTopologies(BeanWrapper properties) {
        clear(properties, "url", "sentinel", "masterreplica");
        if (!server.isCluster()) {
            clear(properties, "cluster");
        }
        // Some clients would send an empty name or password to AUTH.
        for (String credential : List.of("username", "password")) {
            if ("".equals(properties.getPropertyValue(credential))) {
                clear(properties, credential);
            }
        }
    }

    private static void clear(BeanWrapper properties, String... names) {
        for (String name : names) {
            if (properties.isWritableProperty(name)) {
                properties.setPropertyValue(name, null);
            }
        }
    }

    /** A property that the application lacks is added only if it is needed, so that conditions on it stay as they are. */
    private Map<String, Object> overrides() {
        Map<String, Object> overrides = new HashMap<>();
        overrides.put(PREFIX + "host", ContextServer.HOST);
        overrides.put(PREFIX + "port", server.running().port());
        if (given("ssl.enabled").or(() -> given("ssl.bundle")).isPresent()) {
            overrides.put(PREFIX + "ssl.enabled", "false");
        }
        for (String topology : List.of("cluster", "sentinel", "masterreplica")) {
            replace(overrides, topology + ".nodes", server.address());
        }
        if (server.isCluster()) {
            overrides.put(PREFIX + "cluster.nodes", server.address());
            replace(overrides, "database", "0");
        }
        if (!server.hasOwnUsers()) {
            replace(overrides, "username", "");
            replace(overrides, "password", "");
            if (!server.password().isEmpty()) {
                overrides.put(PREFIX + "password", server.password());
            }
        }
        given("url")
                .map(environment::resolvePlaceholders)
                .filter(url -> !url.isBlank())
                .ifPresent(url -> replaceUrl(overrides, url));
        return overrides;
    }

    private void replace(Map<String, Object> overrides, String name, String value) {
        if (given(name).or(() -> given(name + "[0]")).isPresent()) {
            overrides.put(PREFIX + name, value);
        }
    }

    /** The application keeps the database that its URL names, and its credentials if the server has users of its own. */
    private void replaceUrl(Map<String, Object> overrides, String url) {
        Matcher parts = URL.matcher(url);
        boolean isReadable = parts.lookingAt();
        String database =
                isReadable && !server.isCluster() ? Objects.requireNonNullElse(parts.group("database"), "0") : "0";
        overrides.put(PREFIX + "database", database);

        String credentials = "";
        if (server.hasOwnUsers() && isReadable && parts.group("password") != null) {
            String username = Objects.requireNonNullElse(parts.group("username"), "");
            credentials = username + ":" + parts.group("password") + "@";
            overrides.put(PREFIX + "username", StringUtils.uriDecode(username, UTF_8));
            overrides.put(PREFIX + "password", StringUtils.uriDecode(parts.group("password"), UTF_8));
        } else if (!server.password().isEmpty()) {
            credentials = ":" + URLEncoder.encode(server.password(), UTF_8).replace("+", "%20") + "@";
        }
        String path = database.equals("0") ? "" : "/" + database;
        overrides.put(PREFIX + "url", "redis://" + credentials + server.address() + path);
    }

    /** The value that the application would have had. Its placeholders are left, as they may be meant for production. */
    private Optional<String> given(String name) {
        return environment.getPropertySources().stream()
                .filter(source ->
                        !source.getName().equals(SOURCE) && !source.getName().equals(BOOT_VIEW))
                .map(source -> source.getProperty(PREFIX + name))
                .filter(Objects::nonNull)
                .map(Object::toString)
                .findFirst();
    }
}
