package io.aevum.core;

import org.jspecify.annotations.Nullable;

/** Called on the loop's thread while a descriptor is ready: ae's {@code aeFileProc}. */
@FunctionalInterface
public interface FileHandler {
    /**
     * Handles readiness, which is a hint: a read or write may still find nothing to do.
     *
     * @param mask the directions that are both ready and registered
     * @throws Exception goes to the loop's exception handler; the registration stays
     */
    void onReady(EventLoop loop, int fd, @Nullable Object clientData, int mask) throws Exception;
}
