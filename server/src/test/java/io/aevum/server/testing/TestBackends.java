package io.aevum.server.testing;

import io.aevum.core.spi.Backend;
import java.util.List;
import java.util.ServiceLoader;

/** The back ends that tests can use here. On Linux that is all three, with kqueue over its stand-in. */
public final class TestBackends {
    private static final List<String> USABLE = ServiceLoader.load(Backend.class).stream()
            .map(ServiceLoader.Provider::get)
            .filter(backend -> backend.unavailabilityCause() == null)
            .map(Backend::name)
            .distinct()
            .sorted()
            .toList();

    private TestBackends() {}

    public static List<String> usable() {
        if (USABLE.isEmpty()) {
            throw new IllegalStateException("no back end is usable, so nothing would be tested");
        }
        return USABLE;
    }
}
