/** Sets. It may use {@code structures} and what that uses. */
@NullMarked
package io.aevum.server.internal.structures.set;

import org.jspecify.annotations.NullMarked;
