package io.aevum.server.internal.client;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.OutputLimits;
import java.util.concurrent.TimeUnit;

/**
 * Compares one client's unsent output with the {@code client-output-buffer-limit} of its class, and times how long it
 * has been over the soft limit.
 */
final class OutputLimitCheck {
    private boolean overSoftLimit;
    private long overSoftLimitSince;

    /**
     * Call it when the output fits in one block again, which no limit applies to. It restarts the soft limit's time.
     */
    void onDrained() {
        overSoftLimit = false;
    }

    /** Whether so many bytes are past the hard limit, or have been past the soft one for too long. */
    boolean isOverLimit(long bytes, ClientType type, Config config, long nowNanos) {
        OutputLimits.Limit limit = type.limitIn(config);
        long hard = type.hardLimit(config);
        boolean wasOverSoftLimit = overSoftLimit;
        overSoftLimit = limit.soft() > 0 && bytes >= limit.soft();
        if (overSoftLimit && !wasOverSoftLimit) {
            overSoftLimitSince = nowNanos;
        }
        return (hard > 0 && bytes >= hard)
                || (overSoftLimit
                        && TimeUnit.NANOSECONDS.toSeconds(nowNanos - overSoftLimitSince) > limit.softSeconds());
    }
}
