/**
 * One client's state, and the limits on the memory that clients hold. It may use {@code transport}, {@code catalog},
 * {@code keyspace} and the packages below those.
 */
@NullMarked
package io.aevum.server.internal.client;

import org.jspecify.annotations.NullMarked;
