/**
 * Lua 5.1: a one-pass compiler to register code, and its interpreter. It knows nothing of the server, and may use only
 * {@code bytes}.
 *
 * <p>A value is null (nil), a {@code Boolean}, a {@code Double}, or a {@link io.aevum.server.internal.lua.Collectable}.
 */
@NullMarked
package io.aevum.server.internal.lua;

import org.jspecify.annotations.NullMarked;
