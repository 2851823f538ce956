/** What an operator watches a server by: MONITOR, the slow log, latency and the process. It may use {@code clients} and below. */
@NullMarked
package io.aevum.server.internal.monitoring;

import org.jspecify.annotations.NullMarked;
