package io.aevum.core.internal.select;

import io.aevum.core.Sockets;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The back end of last resort: the JDK's selector. */
public final class SelectBackend implements Backend {
    static final String NAME = "select";

    /** One for the process, like the kernel's, so that a descriptor can move between any two loops. */
    private static final DescriptorTable TABLE = new DescriptorTable();

    /** For {@link java.util.ServiceLoader}. */
    public SelectBackend() {}

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public int rank() {
        return 100;
    }

    @Override
    public boolean suitsPlatform() {
        return true;
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return null;
    }

    @Override
    public AeApi create(int setSize) throws IOException {
        return new SelectApi(TABLE, setSize);
    }

    @Override
    public Sockets sockets() {
        return new SelectSockets(TABLE);
    }
}
