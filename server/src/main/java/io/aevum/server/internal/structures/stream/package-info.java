/** Streams and their consumer groups. It may use {@code structures} and what that uses. */
@NullMarked
package io.aevum.server.internal.structures.stream;

import org.jspecify.annotations.NullMarked;
