/**
 * EVAL, SCRIPT, FCALL and FUNCTION. It may use {@code commands.support}, {@code commands.keys}, {@code scripting} and
 * the packages below those.
 */
@NullMarked
package io.aevum.server.internal.commands.scripts;

import org.jspecify.annotations.NullMarked;
