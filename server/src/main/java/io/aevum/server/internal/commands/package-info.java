/**
 * The handlers of the commands, in a sub-package for each family. They may use {@code scripting}, {@code replication},
 * {@code access}, {@code monitoring} and the packages below those.
 */
@NullMarked
package io.aevum.server.internal.commands;

import org.jspecify.annotations.NullMarked;
