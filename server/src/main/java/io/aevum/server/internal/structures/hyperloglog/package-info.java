/** HyperLogLog sketches, which are stored as strings. It may use {@code structures} and what that uses. */
@NullMarked
package io.aevum.server.internal.structures.hyperloglog;

import org.jspecify.annotations.NullMarked;
