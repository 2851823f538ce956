/**
 * State that is shared between clients: blocking commands, WATCH, pub/sub, client-side caching and keyspace
 * notifications. It may use {@code client} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.coordination;

import org.jspecify.annotations.NullMarked;
