package io.aevum.core.internal;

import io.aevum.core.Stream;
import java.io.IOException;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A stream that a connection can take charge of. Closing it or shutting its output then goes through the connection,
 * which has output queued and the descriptor registered.
 */
public abstract class OwnedStream implements Stream {
    /** How a stream came to be. */
    public enum Origin {
        ACCEPTED,
        DIALLED,
        PIPE_SOURCE,
        PIPE_SINK
    }

    /** The connection in charge. Any thread may call it. */
    public interface Owner {
        /** Closes the connection, and with it the stream. */
        void close();

        /** Has the output shut once it has been sent. Returns false if that time has come. */
        boolean deferShutdown();
    }

    private final Origin origin;
    private volatile @Nullable Owner owner;
    private @Nullable SocketAddress lastLocal;
    private @Nullable SocketAddress lastRemote;

    /** For the streams of a back end, and those layered on them. */
    protected OwnedStream(Origin origin) {
        this.origin = origin;
    }

    /** How any stream came to be. One of the user's own making counts as accepted. */
    public static Origin originOf(Stream stream) {
        return stream instanceof OwnedStream owned ? owned.origin : Origin.ACCEPTED;
    }

    /** The name of the back end that opened it, or null if that is unknown. */
    public abstract @Nullable String backendName();

    /** The connection in charge, if there is one. */
    public @Nullable Owner owner() {
        return owner;
    }

    /** Puts a connection in charge, or with null ends that. */
    public void setOwner(@Nullable Owner owner) {
        this.owner = owner;
    }

    /** Keeps the addresses for after the close, when the system no longer knows them. */
    public final void rememberAddresses() {
        lastLocal = localAddress();
        lastRemote = remoteAddress();
    }

    @Override
    public final @Nullable SocketAddress localAddress() {
        return lastLocal != null ? lastLocal : findLocalAddress();
    }

    @Override
    public final @Nullable SocketAddress remoteAddress() {
        return lastRemote != null ? lastRemote : findRemoteAddress();
    }

    @Override
    public final void shutdownOutput() throws IOException {
        Owner current = owner;
        if (current == null || !current.deferShutdown()) {
            shutdownNow();
        }
    }

    @Override
    public final void close() throws IOException {
        Owner current = owner;
        if (current == null) {
            closeNow();
        } else {
            current.close();
        }
    }

    /** As {@link #localAddress}. A pipe has none. */
    protected @Nullable SocketAddress findLocalAddress() {
        return null;
    }

    /** As {@link #remoteAddress}. A pipe has none. */
    protected @Nullable SocketAddress findRemoteAddress() {
        return null;
    }

    /** As {@link #shutdownOutput}, whoever is in charge. */
    protected abstract void shutdownNow() throws IOException;

    /** As {@link #close}, when no connection is in charge. */
    protected abstract void closeNow() throws IOException;
}
