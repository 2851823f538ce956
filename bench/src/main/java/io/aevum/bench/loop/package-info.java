/** JMH benchmarks of the loop's own operations. It may use core and its peers. */
@NullMarked
package io.aevum.bench.loop;

import org.jspecify.annotations.NullMarked;
