/** Small applications, each on the client library that people use for it. It may use {@code harness}. */
@NullMarked
package io.aevum.bench.apps;

import org.jspecify.annotations.NullMarked;
