/**
 * Redis's RDB format, for files and for DUMP. It opens no file itself, and may use {@code keyspace} and below.
 */
@NullMarked
package io.aevum.server.internal.rdb;

import org.jspecify.annotations.NullMarked;
