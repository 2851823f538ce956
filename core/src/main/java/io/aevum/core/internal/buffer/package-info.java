/** Where a connection's bytes wait, on their way in and out. It uses only the JDK. */
@NullMarked
package io.aevum.core.internal.buffer;

import org.jspecify.annotations.NullMarked;
