/** Positions on the earth as sorted-set scores, and searches of an area. It may use {@code structures} and what that uses. */
@NullMarked
package io.aevum.server.internal.structures.geo;

import org.jspecify.annotations.NullMarked;
