package io.aevum.core.spi;

import io.aevum.core.Sockets;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A way to wait for descriptors, together with the sockets that it can wait for.
 *
 * <p>Back ends are found by {@link java.util.ServiceLoader}, so making one must be cheap and must work on every
 * platform: native code is loaded by {@link #unavailabilityCause}, not before. Any thread may call any method.
 */
public interface Backend {
    /** The name that a user asks for it by, such as {@code epoll}. */
    String name();

    /** Its place in the search for a usable back end, lowest first: epoll is 10, kqueue 20 and select 100. */
    int rank();

    /** Whether it is made for this operating system. One that is not is passed over without a word in the log. */
    boolean suitsPlatform();

    /** Why it cannot be used in this process, in words for a user, or null if it can. */
    @Nullable
    Throwable unavailabilityCause();

    /** Opens a multiplexer for descriptors below {@code setSize}. */
    AeApi create(int setSize) throws IOException;

    /** The sockets and pipes whose descriptors every multiplexer of this back end understands. */
    Sockets sockets();
}
