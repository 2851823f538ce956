/** TLS for accepted connections: PEM files, and the JDK's SSLEngine behind core's Stream. Uses config and bytes. */
@NullMarked
package io.aevum.server.internal.tls;

import org.jspecify.annotations.NullMarked;
