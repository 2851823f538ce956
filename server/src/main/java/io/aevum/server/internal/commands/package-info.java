/** The commands, a class or a few to a family. It may use any internal package but {@code wiring}. */
@NullMarked
package io.aevum.server.internal.commands;

import org.jspecify.annotations.NullMarked;
