/**
 * The TCP, TLS and Unix sockets on which a server accepts connections. It may use the event loop, {@code tls},
 * {@code transport}, {@code config} and {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.listeners;

import org.jspecify.annotations.NullMarked;
