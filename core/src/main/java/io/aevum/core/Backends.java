package io.aevum.core;

import io.aevum.core.spi.Backend;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;

/** Finds the back ends on the class path, and chooses among them. */
final class Backends {
    /**
     * Each of Aevum's jars has a services file of the same name, and tools that merge jars keep only one of them unless
     * they are told otherwise. So Aevum's own back ends are also looked for by name.
     */
    private static final List<String> OWN_CLASSES = List.of(
            "io.aevum.linux.internal.EpollBackend",
            "io.aevum.macos.internal.KqueueBackend",
            "io.aevum.core.internal.select.SelectBackend");

    private static final List<Backend> ALL = find();

    private Backends() {}

    /** The first usable back end. The choice is made once, so the cause of a fall-back is logged once. */
    static Backend best() {
        return Best.BACKEND;
    }

    static Backend named(String name) {
        Throwable cause = null;
        for (Backend backend : ALL) {
            if (backend.name().equals(name)) {
                cause = backend.unavailabilityCause();
                if (cause == null) {
                    return backend;
                }
            }
        }
        if (cause != null) {
            throw new IllegalStateException(unavailable(name, cause), cause);
        }
        List<String> known = ALL.stream().map(Backend::name).distinct().toList();
        throw new IllegalArgumentException("no back end is named '" + name + "'; the class path has " + known);
    }

    static Backend firstUsable(List<Backend> candidates) {
        for (Backend backend : candidates) {
            if (backend.suitsPlatform()) {
                Throwable cause = backend.unavailabilityCause();
                if (cause == null) {
                    return backend;
                }
                System.getLogger(EventLoop.class.getName())
                        .log(Level.WARNING, "Falling back: " + unavailable(backend.name(), cause));
            }
        }
        throw new IllegalStateException("no back end is usable; was META-INF/services lost in repackaging?");
    }

    private static List<Backend> find() {
        List<Backend> found = new ArrayList<>();
        ServiceLoader.load(Backend.class, Backend.class.getClassLoader()).forEach(found::add);
        for (String className : OWN_CLASSES) {
            if (found.stream().noneMatch(backend -> backend.getClass().getName().equals(className))) {
                instantiate(className).ifPresent(found::add);
            }
        }
        found.sort(Comparator.comparingInt(Backend::rank));
        return List.copyOf(found);
    }

    private static Optional<Backend> instantiate(String className) {
        try {
            return Optional.of(Class.forName(className)
                    .asSubclass(Backend.class)
                    .getConstructor()
                    .newInstance());
        } catch (ClassNotFoundException jarIsAbsent) {
            return Optional.empty();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("the back end " + className + " cannot be made", e);
        }
    }

    private static String unavailable(String name, Throwable cause) {
        return "the " + name + " back end is unavailable: " + cause.getMessage();
    }

    private static final class Best {
        static final Backend BACKEND = firstUsable(ALL);
    }
}
