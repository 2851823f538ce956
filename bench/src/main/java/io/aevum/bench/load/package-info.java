/** The data and traffic that the servers are given. It may use the harness and the servers. */
@NullMarked
package io.aevum.bench.load;

import org.jspecify.annotations.NullMarked;
