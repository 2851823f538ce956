/**
 * The bytes below a snapshot's values: buffered input and output, the checksum and compression. It
 * may use {@code config} and {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.rdb.encoding;

import org.jspecify.annotations.NullMarked;
