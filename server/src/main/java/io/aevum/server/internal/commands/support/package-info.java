/**
 * What several families of commands share: common options, index ranges, subcommands and the notation for syntax. It
 * declares no family of its own. It may use {@code dispatch} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.support;

import org.jspecify.annotations.NullMarked;
