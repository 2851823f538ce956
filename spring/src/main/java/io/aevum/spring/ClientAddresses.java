package io.aevum.spring;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Finds the Redis servers that a bean points at. Few clients will tell, and their classes differ between versions. But
 * each library has only a few classes that hold an address. So this follows the bean's fields through the objects of the
 * client libraries, and reads the addresses that it meets. It connects to nothing and resolves no name.
 */
final class ClientAddresses {
    private static final String SPRING = "org.springframework.data.redis.";
    private static final List<String> CLIENT_PACKAGES = List.of(
            SPRING,
            "org.springframework.session.data.redis.",
            "io.lettuce.core.",
            "redis.clients.",
            "org.apache.commons.pool2.",
            "org.redisson.");

    private static final Set<String> CONNECTION_DETAILS = Set.of(
            "org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails",
            "org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails");

    /** The classes that hold an address, each with the getter of its host. All have {@code getPort}. */
    private static final Map<String, String> HOST_GETTERS = Map.of(
            SPRING + "connection.RedisStandaloneConfiguration",
            "getHostName",
            SPRING + "connection.RedisNode",
            "getHost",
            "io.lettuce.core.RedisURI",
            "getHost",
            "redis.clients.jedis.HostAndPort",
            "getHost");

    /** The classes that may hold the path of a Unix socket, which {@code getSocket} gives. */
    private static final Set<String> SOCKET_HOLDERS =
            Set.of(SPRING + "connection.RedisSocketConfiguration", "io.lettuce.core.RedisURI");

    /** Redisson's configuration holds addresses as text. */
    private static final String REDISSON_CONFIG = "org.redisson.config.";

    private static final Pattern URL =
            Pattern.compile("(?:redis|valkey)[\\w+]*://(?:.*@)?(/?[^?]*?)(?:/\\d*)?(?:\\?.*)?");

    private final Set<String> addresses = new TreeSet<>();
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Deque<Object> unread = new ArrayDeque<>();

    private ClientAddresses() {}

    /** Each address as {@code host:port}, or as the path of a Unix socket. */
    static Set<String> of(Object bean) {
        ClientAddresses search = new ClientAddresses();
        for (Class<?> type : ClassUtils.getAllInterfacesAsSet(bean)) {
            search.readConnectionDetails(bean, type);
        }
        for (Object next = bean; next != null; next = search.unread.poll()) {
            search.read(next);
        }
        return search.addresses;
    }

    /** Whether its class, or one that it extends, belongs to a Redis client. */
    static boolean isClientObject(Object object) {
        for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
            if (CLIENT_PACKAGES.stream().anyMatch(type.getName()::startsWith)) {
                return true;
            }
        }
        return false;
    }

    /** Boot uses the first topology that the details give. */
    private void readConnectionDetails(Object details, Class<?> type) {
        if (!CONNECTION_DETAILS.contains(type.getName())) {
            for (Class<?> extended : type.getInterfaces()) {
                readConnectionDetails(details, extended);
            }
            return;
        }
        for (String getter : List.of("getSentinel", "getCluster", "getMasterReplica")) {
            Object topology = call(details, getter);
            if (topology != null && call(topology, "getNodes") instanceof List<?> nodes) {
                nodes.forEach(node -> addAddress(call(node, "host"), call(node, "port")));
                return;
            }
        }
        Object standalone = call(details, "getStandalone");
        if (standalone != null) {
            addAddress(call(standalone, "getHost"), call(standalone, "getPort"));
        }
    }

    private void read(Object object) {
        for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
            String hostGetter = HOST_GETTERS.get(type.getName());
            if (hostGetter != null) {
                addAddress(call(object, hostGetter), call(object, "getPort"));
            }
            if (SOCKET_HOLDERS.contains(type.getName()) && call(object, "getSocket") instanceof String path) {
                addresses.add(path);
            }
        }
        boolean isClient = isClientObject(object);
        ReflectionUtils.doWithFields(
                object.getClass(),
                field -> {
                    Object value = field.get(object);
                    if (isClient && isJdkCollection(value)) {
                        elementsOf(value).forEach(element -> follow(element, field));
                    } else {
                        follow(value, field);
                    }
                },
                field -> isInUse(field, object));
    }

    private void follow(@Nullable Object value, Field from) {
        if (value instanceof String text && from.getDeclaringClass().getName().startsWith(REDISSON_CONFIG)) {
            Matcher url = URL.matcher(text);
            if (url.matches()) {
                addresses.add(url.group(1));
            }
        } else if (value != null && isClientObject(value) && seen.add(value)) {
            unread.add(value);
        }
    }

    private void addAddress(@Nullable Object host, @Nullable Object port) {
        if (host instanceof String name && !name.isEmpty()) {
            addresses.add(name + ":" + port);
        }
    }

    /** Spring's connection factories keep a {@code standaloneConfig} of localhost:6379 that any other replaces. */
    private static boolean isInUse(Field field, Object owner) {
        if (Modifier.isStatic(field.getModifiers()) || field.getType().isPrimitive() || !field.trySetAccessible()) {
            return false;
        }
        Field replacement = field.getName().equals("standaloneConfig")
                ? ReflectionUtils.findField(field.getDeclaringClass(), "configuration")
                : null;
        return replacement == null
                || !replacement.trySetAccessible()
                || ReflectionUtils.getField(replacement, owner) == null;
    }

    /** A client's own collections may stand for keys, and reading one would send commands. */
    private static boolean isJdkCollection(@Nullable Object value) {
        return (value instanceof Collection || value instanceof Map)
                && value.getClass().getName().startsWith("java.util.");
    }

    private static List<?> elementsOf(Object collection) {
        Collection<?> elements = collection instanceof Map<?, ?> map ? map.values() : (Collection<?>) collection;
        try {
            return new ArrayList<>(elements);
        } catch (ConcurrentModificationException inUse) {
            return List.of(); // What a client's threads are changing is its running state, not its configuration.
        }
    }

    /** Returns null if this version of the class lacks the getter. */
    private static @Nullable Object call(Object target, String getter) {
        Method method = ReflectionUtils.findMethod(target.getClass(), getter);
        return method == null || !method.trySetAccessible() ? null : ReflectionUtils.invokeMethod(method, target);
    }
}
