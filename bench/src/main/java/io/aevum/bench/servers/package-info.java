/** Starting, asking and watching the servers under test. It may use the JDK alone. */
@NullMarked
package io.aevum.bench.servers;

import org.jspecify.annotations.NullMarked;
