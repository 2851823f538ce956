/** What a back end implements. It may use the socket interfaces and mask constants of {@link io.aevum.core}. */
@NullMarked
package io.aevum.core.spi;

import org.jspecify.annotations.NullMarked;
