/**
 * Commands on lists, including the blocking pops. It may use {@code commands.support}, {@code dispatch} and the
 * packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.lists;

import org.jspecify.annotations.NullMarked;
