/**
 * Commands on streams and their consumer groups. It may use {@code commands.support}, {@code dispatch} and the
 * packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.streams;

import org.jspecify.annotations.NullMarked;
