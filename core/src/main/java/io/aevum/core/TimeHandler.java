package io.aevum.core;

/** Called on the loop's thread when a timer is due: ae's {@code aeTimeProc}. */
@FunctionalInterface
public interface TimeHandler {
    /**
     * Handles the timer.
     *
     * @return the milliseconds from now to the next call, or {@link EventLoop#NO_MORE}
     * @throws Exception goes to the loop's exception handler, and ends the timer
     */
    long onTime(EventLoop loop, long id) throws Exception;
}
