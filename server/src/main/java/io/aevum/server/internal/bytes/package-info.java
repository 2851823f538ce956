/** Byte strings, and the ways to hash, match, split and read numbers from them. It may use only the JDK. */
@NullMarked
package io.aevum.server.internal.bytes;

import org.jspecify.annotations.NullMarked;
