package io.aevum.core;

import io.aevum.core.spi.Backend;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceLoader;

/** Finds the back ends on the class path, and chooses among them. */
final class Backends {
    private static final List<Backend> ALL = ServiceLoader.load(Backend.class, Backend.class.getClassLoader()).stream()
            .map(ServiceLoader.Provider::get)
            .sorted(Comparator.comparingInt(Backend::rank))
            .toList();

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

    private static String unavailable(String name, Throwable cause) {
        return "the " + name + " back end is unavailable: " + cause.getMessage();
    }

    private static final class Best {
        static final Backend BACKEND = firstUsable(ALL);
    }
}
