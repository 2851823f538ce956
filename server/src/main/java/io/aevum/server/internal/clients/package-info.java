/** Connected clients, and the dispatch of their requests. It may use the loop, {@code keyspace} and below. */
@NullMarked
package io.aevum.server.internal.clients;

import org.jspecify.annotations.NullMarked;
