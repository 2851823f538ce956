/** The commands, one class to a family. It may use {@code clients} and below. */
@NullMarked
package io.aevum.server.internal.commands;

import org.jspecify.annotations.NullMarked;
