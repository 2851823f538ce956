/** Starting, asking and watching the servers under test. It may use the harness. */
@NullMarked
package io.aevum.bench.servers;

import org.jspecify.annotations.NullMarked;
