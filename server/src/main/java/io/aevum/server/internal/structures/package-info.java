/** What the types of value share: the hash table, the packed forms, and the store that owns large values. It may use {@code memory}, {@code protocol}, {@code config} and {@code bytes}. */
@NullMarked
package io.aevum.server.internal.structures;

import org.jspecify.annotations.NullMarked;
