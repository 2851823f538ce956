/**
 * A load generator that allocates nothing for a request, so that it leaves the cores to the server. It may use the JDK
 * alone.
 */
@NullMarked
package io.aevum.bench.generator;

import org.jspecify.annotations.NullMarked;
