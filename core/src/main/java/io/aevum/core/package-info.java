/**
 * The reactor: {@link io.aevum.core.EventLoop} with its file and time events, non-blocking sockets, and the acceptor
 * and buffered connection built on them. It reaches the operating system only through {@link io.aevum.core.spi}.
 */
@NullMarked
package io.aevum.core;

import org.jspecify.annotations.NullMarked;
