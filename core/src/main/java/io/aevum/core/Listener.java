package io.aevum.core;

import java.io.IOException;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** A listening socket, which is readable while connections wait. Closing a Unix-domain one removes its file. */
public interface Listener extends Descriptor {
    /** Takes the next waiting connection, or returns null if none waits. */
    @Nullable
    Stream accept() throws IOException;

    /** The bound address, with the real port if port 0 was asked for. */
    SocketAddress localAddress();
}
