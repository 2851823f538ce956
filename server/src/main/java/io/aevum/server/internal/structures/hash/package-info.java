/** Hashes. It may use {@code structures} and what that uses. */
@NullMarked
package io.aevum.server.internal.structures.hash;

import org.jspecify.annotations.NullMarked;
