/** Benchmarks of Aevum beside its peers. It may use anything. */
@NullMarked
package io.aevum.bench;

import org.jspecify.annotations.NullMarked;
