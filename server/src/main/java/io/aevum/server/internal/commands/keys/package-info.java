/**
 * Commands on keys of any type and on whole databases: deleting, expiring, scanning, copying, dumping and sorting. It
 * may use {@code commands.support}, {@code dispatch} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.keys;

import org.jspecify.annotations.NullMarked;
