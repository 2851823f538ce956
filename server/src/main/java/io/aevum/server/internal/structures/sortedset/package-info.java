/** Sorted sets. It may use {@code structures} and what that uses. */
@NullMarked
package io.aevum.server.internal.structures.sortedset;

import org.jspecify.annotations.NullMarked;
