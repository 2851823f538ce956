/** Parts shared by the loop and the back ends, free to change in any release. It may use the JDK and netty-common. */
@NullMarked
package io.aevum.core.internal;

import org.jspecify.annotations.NullMarked;
