/** Lua's libraries, as Redis exposes them. None reaches a file, a class or a process. It may use the interpreter. */
@NullMarked
package io.aevum.server.internal.lua.library;

import org.jspecify.annotations.NullMarked;
