/** The traffic and gauges of the soak. It may use the harness, the servers and the loads. */
@NullMarked
package io.aevum.bench.soak;

import org.jspecify.annotations.NullMarked;
