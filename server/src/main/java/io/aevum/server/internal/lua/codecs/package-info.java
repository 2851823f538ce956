/**
 * The Lua libraries that encode and decode data: {@code cjson}, {@code cmsgpack} and {@code struct}. It may use
 * {@code lua} and {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.lua.codecs;

import org.jspecify.annotations.NullMarked;
