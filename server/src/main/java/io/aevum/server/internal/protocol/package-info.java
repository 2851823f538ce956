/** RESP2 and RESP3: requests in, replies out. It knows of no socket, and may use {@code bytes}. */
@NullMarked
package io.aevum.server.internal.protocol;

import org.jspecify.annotations.NullMarked;
