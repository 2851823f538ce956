package io.aevum.server.internal.bytes;

/**
 * A promise that some bytes will not change, which lets them be sent without a copy. Releasing it lets their array be
 * reused. A lease that is never released does no harm beyond leaving that array to the collector.
 */
@FunctionalInterface
public interface Lease {
    /** For bytes that will never change anyway. */
    Lease PERMANENT = () -> {};

    /** To be called at most once, on the thread that runs commands, when no thread will read the bytes again. */
    void release();
}
