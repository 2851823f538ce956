/**
 * One client's state, the registry of all clients, and the limits on what they hold. It may use {@code transport},
 * {@code catalog}, {@code keyspace} and the packages below those.
 *
 * <p>A client, its connection, the limits and the registry depend on one another, because a limit must close a client
 * in the middle of a read or write, before the memory is spent.
 */
@NullMarked
package io.aevum.server.internal.client;

import org.jspecify.annotations.NullMarked;
