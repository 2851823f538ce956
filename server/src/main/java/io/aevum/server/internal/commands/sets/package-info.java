/**
 * Commands on sets, including unions, intersections and differences. It may use {@code commands.support},
 * {@code dispatch} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.sets;

import org.jspecify.annotations.NullMarked;
