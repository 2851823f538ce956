/**
 * Commands on strings, including their use as counters, bitmaps and HyperLogLogs. It may use {@code commands.support},
 * {@code commands.keys}, {@code dispatch} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.strings;

import org.jspecify.annotations.NullMarked;
