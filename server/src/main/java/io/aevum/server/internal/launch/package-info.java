/**
 * The entry points of the standalone server: its arguments, console and signals. It may use {@code wiring} and the
 * packages below that.
 */
@NullMarked
package io.aevum.server.internal.launch;

import org.jspecify.annotations.NullMarked;
