/**
 * Commands on hashes. It may use {@code commands.support}, {@code commands.strings}, {@code dispatch} and the packages
 * below that.
 */
@NullMarked
package io.aevum.server.internal.commands.hashes;

import org.jspecify.annotations.NullMarked;
