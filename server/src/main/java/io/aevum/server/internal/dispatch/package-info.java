/**
 * Admits connections and commands, and runs each command's handler. It may use {@code coordination} and the packages
 * below that.
 */
@NullMarked
package io.aevum.server.internal.dispatch;

import org.jspecify.annotations.NullMarked;
