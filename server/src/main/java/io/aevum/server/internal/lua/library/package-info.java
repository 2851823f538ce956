/**
 * Lua's standard libraries and {@code bit}, as Redis exposes them. None reaches a file, a class or a process. It may
 * use {@code lua}, {@code lua.compiler}, {@code lua.codecs} and {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.lua.library;

import org.jspecify.annotations.NullMarked;
