package io.aevum.macos.internal;

import io.aevum.core.Sockets;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import io.aevum.linux.internal.EpollBackend;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The kqueue back end over {@link StandInQueue}. Tests on Linux get it by name; it is never the default. */
public final class StandInBackend implements Backend {
    private final Backend linux = new EpollBackend();

    /** The real back end on a Mac, and the stand-in elsewhere. */
    static Backend forThisSystem() {
        Backend real = new KqueueBackend();
        return real.suitsPlatform() ? real : new StandInBackend();
    }

    @Override
    public String name() {
        return KqueueBackend.NAME;
    }

    @Override
    public int rank() {
        return 21;
    }

    @Override
    public boolean suitsPlatform() {
        return false;
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        // The last cause of a name is the one reported, and a Mac's own must not be hidden.
        if (linux.suitsPlatform()) {
            return linux.unavailabilityCause();
        }
        Throwable real = new KqueueBackend().unavailabilityCause();
        return real != null ? real : new UnsupportedOperationException("the stand-in runs on Linux only");
    }

    @Override
    public AeApi create(int setSize) throws IOException {
        return KqueueApi.open(openQueue(), setSize);
    }

    @Override
    public Sockets sockets() {
        return linux.sockets();
    }

    KernelQueue openQueue() throws IOException {
        Throwable cause = unavailabilityCause();
        if (cause != null) {
            throw new IllegalStateException(cause.getMessage(), cause);
        }
        return new StandInQueue();
    }
}
