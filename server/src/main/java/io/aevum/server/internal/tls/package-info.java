/** The server's TLS settings and PEM files, made into engines for core's TLS stream. Uses config and bytes. */
@NullMarked
package io.aevum.server.internal.tls;

import org.jspecify.annotations.NullMarked;
