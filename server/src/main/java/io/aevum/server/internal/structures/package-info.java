/** The data structures that hold keys and values. It may use {@code protocol}, {@code config} and below. */
@NullMarked
package io.aevum.server.internal.structures;

import org.jspecify.annotations.NullMarked;
