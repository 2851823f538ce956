/**
 * Snapshots and the append-only file: when they are written, and how they reach the disk whole. It may use the loop,
 * {@code rdb} and below.
 */
@NullMarked
package io.aevum.server.internal.persistence;

import org.jspecify.annotations.NullMarked;
