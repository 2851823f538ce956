/**
 * Puts a server together and drives it through {@code beforeSleep} and {@code serverCron}. It may use every internal
 * package except {@code launch}.
 */
@NullMarked
package io.aevum.server.internal.wiring;

import org.jspecify.annotations.NullMarked;
