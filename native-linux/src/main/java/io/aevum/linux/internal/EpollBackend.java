package io.aevum.linux.internal;

import io.aevum.core.Sockets;
import io.aevum.core.internal.unix.UnixSockets;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The back end for Linux. Making one touches no class of Netty's. */
public final class EpollBackend implements Backend {
    static final String NAME = "epoll";

    /** For {@link java.util.ServiceLoader}. */
    public EpollBackend() {}

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public int rank() {
        return 10;
    }

    @Override
    public boolean suitsPlatform() {
        return System.getProperty("os.name", "").startsWith("Linux");
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return suitsPlatform() ? Loaded.FAILURE : new UnsupportedOperationException("epoll exists on Linux only");
    }

    @Override
    public AeApi create(int setSize) throws IOException {
        checkAvailable();
        return EpollApi.open(true);
    }

    @Override
    public Sockets sockets() {
        checkAvailable();
        return new UnixSockets(new LinuxKeepAlive());
    }

    private void checkAvailable() {
        Throwable cause = unavailabilityCause();
        if (cause != null) {
            throw new IllegalStateException("the epoll back end is unavailable: " + cause.getMessage(), cause);
        }
    }

    private static final class Loaded {
        @SuppressWarnings("StaticAssignmentOfThrowable") // A library loads once, so that one failure is the cause.
        static final @Nullable Throwable FAILURE = NativeLibrary.load(Path.of("/proc/self/maps"));
    }
}
