/** Compiles Lua source to the interpreter's register code, in one pass. It may use {@code lua} and {@code bytes}. */
@NullMarked
package io.aevum.server.internal.lua.compiler;

import org.jspecify.annotations.NullMarked;
