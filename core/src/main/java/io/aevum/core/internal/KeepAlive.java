package io.aevum.core.internal;

import org.jspecify.annotations.Nullable;

/**
 * When to probe a silent TCP peer.
 *
 * @param idleSeconds the silence before the first probe
 * @param intervalSeconds the time between probes
 * @param probes how many may go unanswered
 */
public record KeepAlive(int idleSeconds, int intervalSeconds, int probes) {
    private static final int PROBES = 3;

    /** Linux refuses longer times. */
    private static final int MAX_SECONDS = Short.MAX_VALUE;

    /** The schedule that {@link Stream#setKeepAlive} promises, or null for no probing. */
    public static @Nullable KeepAlive after(int idleSeconds) {
        if (idleSeconds < 0) {
            throw new IllegalArgumentException("the keep-alive time is negative: " + idleSeconds);
        }
        int idle = Math.min(idleSeconds, MAX_SECONDS);
        return idle == 0 ? null : new KeepAlive(idle, Math.max(1, idle / PROBES), PROBES);
    }
}
