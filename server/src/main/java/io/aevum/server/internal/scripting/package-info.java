/**
 * Scripts and functions: the sandbox, the {@code redis} table, and what a running script may do. It may use
 * {@code lua}, {@code dispatch} and below.
 */
@NullMarked
package io.aevum.server.internal.scripting;

import org.jspecify.annotations.NullMarked;
