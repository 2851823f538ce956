/** Flags, alternating rounds, and the tables and chart that report them. It may use the JDK alone. */
@NullMarked
package io.aevum.bench.harness;

import org.jspecify.annotations.NullMarked;
