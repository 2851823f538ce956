/**
 * What a command is: its name, arity, flags, keys, manual and statistics, and the table that lists them all. It does
 * not run commands and knows no client. It may use {@code protocol} and {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.catalog;

import org.jspecify.annotations.NullMarked;
