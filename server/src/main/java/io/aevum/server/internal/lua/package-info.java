/**
 * Lua 5.1's values, its register code and the interpreter that runs that code. It knows nothing of the server, and may
 * use only {@code bytes}. Its classes depend on one another in a cycle, because the language defines values, functions
 * and calls in terms of each other.
 *
 * <p>A value is null (nil), a {@code Boolean}, a {@code Double}, or a
 * {@link io.aevum.server.internal.lua.Collectable}.
 */
@NullMarked
package io.aevum.server.internal.lua;

import org.jspecify.annotations.NullMarked;
