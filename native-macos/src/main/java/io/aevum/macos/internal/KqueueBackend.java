package io.aevum.macos.internal;

import io.aevum.core.Sockets;
import io.aevum.core.internal.unix.UnixSockets;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The back end for macOS. Making one touches no class of Netty's. */
public final class KqueueBackend implements Backend {
    static final String NAME = "kqueue";

    /** For {@link java.util.ServiceLoader}. */
    public KqueueBackend() {}

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public int rank() {
        return 20;
    }

    @Override
    public boolean suitsPlatform() {
        return System.getProperty("os.name", "").startsWith("Mac");
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return suitsPlatform() ? Loaded.FAILURE : new UnsupportedOperationException("it runs on macOS only");
    }

    @Override
    public AeApi create(int setSize) throws IOException {
        checkAvailable();
        return KqueueApi.open(NettyKqueue.open(), setSize);
    }

    @Override
    public Sockets sockets() {
        checkAvailable();
        return new UnixSockets(new MacKeepAlive());
    }

    private void checkAvailable() {
        Throwable cause = unavailabilityCause();
        if (cause != null) {
            throw new IllegalStateException("the kqueue back end is unavailable: " + cause.getMessage(), cause);
        }
    }

    private static final class Loaded {
        @SuppressWarnings("StaticAssignmentOfThrowable") // A library loads once, so that one failure is the cause.
        static final @Nullable Throwable FAILURE = NativeLibrary.load();
    }
}
