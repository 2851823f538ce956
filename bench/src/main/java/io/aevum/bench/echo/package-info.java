/** One echo server written three ways, and the clients that load it. It may use core and its peers. */
@NullMarked
package io.aevum.bench.echo;

import org.jspecify.annotations.NullMarked;
