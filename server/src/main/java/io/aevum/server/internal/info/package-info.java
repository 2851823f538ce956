/**
 * Collects the figures of INFO from the parts that count them. It may use {@code commands} and the packages below
 * that.
 */
@NullMarked
package io.aevum.server.internal.info;

import org.jspecify.annotations.NullMarked;
