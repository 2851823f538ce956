/** The select back end, which runs wherever Java does. It may use the JDK's channels and selector, and no Netty. */
@NullMarked
package io.aevum.core.internal.select;

import org.jspecify.annotations.NullMarked;
