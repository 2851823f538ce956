/**
 * What an operator watches: MONITOR, the slow log, latency and the process's use of CPU and memory. It may use
 * {@code dispatch} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.monitoring;

import org.jspecify.annotations.NullMarked;
