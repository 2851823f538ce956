/**
 * The rows of the cache benchmark: what a server's memory costs as data comes and goes. It may use the harness, the
 * servers, the generator and the loads.
 */
@NullMarked
package io.aevum.bench.cache;

import org.jspecify.annotations.NullMarked;
