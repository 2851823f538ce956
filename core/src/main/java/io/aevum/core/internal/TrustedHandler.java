package io.aevum.core.internal;

import io.aevum.core.ConnectionHandler;
import java.nio.ByteBuffer;

/**
 * A handler of Aevum's own server, which accounts for each client's memory and decides when a reply may leave. Its
 * connection leaves out what protects other handlers:
 *
 * <ul>
 *   <li>Input comes in the loop's shared buffer. The handler moves only the position, and keeps no reference.
 *   <li>It is called once for each read, and again only after {@code resumeReading}. Reading goes on meanwhile.
 *   <li>The connection closes as soon as its output has gone or a write has failed, without waiting for the peer.
 *   <li>Closing the loop sends nothing, and {@code onOpen} is not called.
 * </ul>
 */
public interface TrustedHandler extends ConnectionHandler {
    /**
     * How many bytes of a long message it has a place ready for. They are read in larger pieces than other input, and go
     * to {@link #takeAwaited} without being copied to the shared buffer first.
     */
    default int awaitedBytes() {
        return 0;
    }

    /** Consumes what it awaits from a direct buffer. A call of {@code onInput} with the rest, if any, follows at once. */
    default void takeAwaited(ByteBuffer fresh) {}
}
