/** The commands that the throughput benchmark sends. It may use the harness, the servers, the loads and the generator. */
@NullMarked
package io.aevum.bench.throughput;

import org.jspecify.annotations.NullMarked;
