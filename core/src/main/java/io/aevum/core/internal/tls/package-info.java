/** TLS as a stream, over the JDK's {@code SSLEngine}. It may use the stream interfaces and their shared parts. */
@NullMarked
package io.aevum.core.internal.tls;

import org.jspecify.annotations.NullMarked;
