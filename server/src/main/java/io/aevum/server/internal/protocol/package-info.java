/**
 * RESP2 and RESP3: parses requests and encodes replies. It knows of no socket, and may use {@code config} and
 * {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.protocol;

import org.jspecify.annotations.NullMarked;
