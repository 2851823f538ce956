/**
 * Bytes in and out: the links between sockets and the main thread, and the I/O threads. It knows no client and no
 * command. It may use the event loop, {@code protocol}, {@code config} and {@code bytes}.
 *
 * <p>The classes of the I/O threads depend on one another, because a link's two halves send messages to each other.
 */
@NullMarked
package io.aevum.server.internal.transport;

import org.jspecify.annotations.NullMarked;
