/**
 * Redis's replication protocol, from both ends. {@link io.aevum.server.internal.replication.Replication} is the way in.
 * It may use {@code dispatch}, {@code persistence}, {@code tls} and below.
 */
@NullMarked
package io.aevum.server.internal.replication;

import org.jspecify.annotations.NullMarked;
