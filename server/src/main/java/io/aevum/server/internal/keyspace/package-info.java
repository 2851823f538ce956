/** Databases of keys: look-up, expiry, change announcements, snapshots. It may use {@code structures} and below. */
@NullMarked
package io.aevum.server.internal.keyspace;

import org.jspecify.annotations.NullMarked;
