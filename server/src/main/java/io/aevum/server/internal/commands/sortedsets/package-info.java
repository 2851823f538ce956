/**
 * Commands on sorted sets, and the geo commands, which keep their places in sorted sets. It may use
 * {@code commands.support}, {@code commands.sets}, {@code dispatch} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.sortedsets;

import org.jspecify.annotations.NullMarked;
