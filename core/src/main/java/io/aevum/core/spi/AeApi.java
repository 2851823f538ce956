package io.aevum.core.spi;

import io.aevum.core.EventLoop;
import java.io.Closeable;
import java.io.IOException;

/**
 * One level-triggered multiplexer. It translates masks for the operating system and does nothing else.
 *
 * <p>Masks here hold only {@link EventLoop#READABLE} and {@link EventLoop#WRITABLE}. One thread at a time calls it,
 * except that any thread may call {@link #wakeUp} until {@link #close} begins.
 */
public interface AeApi extends Closeable {
    /** The timeout that makes {@link #poll} wait for as long as it takes. */
    long FOREVER = -1;

    /** Makes room for descriptors below {@code setSize}. None at or past it is registered. */
    void resize(int setSize);

    /** Widens what is watched on {@code fd} from {@code oldMask}, which may be empty. A failure changes nothing. */
    void addEvent(int fd, int oldMask, int newMask) throws IOException;

    /**
     * Narrows what is watched on {@code fd} to {@code newMask}, which may be empty. It is no failure if the descriptor
     * has been closed already.
     */
    void deleteEvent(int fd, int oldMask, int newMask) throws IOException;

    /**
     * Waits until a descriptor is ready, the timeout has passed or {@link #wakeUp} is called, and allocates nothing.
     *
     * <p>Each ready descriptor gets one entry, at the same index of both arrays. An error or hang-up fires as both
     * readable and writable. When more are ready than fit, those left out must get their turn in later polls.
     *
     * @param timeoutNanos zero, {@link #FOREVER}, or a time to round up, never down, to what the system can wait
     * @return the number of entries filled
     */
    int poll(long timeoutNanos, int[] firedFds, int[] firedMasks) throws IOException;

    /** Makes the poll in progress, or else the next one, return at once. */
    void wakeUp();

    /** The name of the back end. */
    String name();
}
