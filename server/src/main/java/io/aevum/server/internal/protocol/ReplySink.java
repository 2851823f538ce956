package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Lease;

/** Where one client's encoded replies go. */
public interface ReplySink {
    /** Takes bytes that are valid only during the call. */
    void write(byte[] bytes, int offset, int length);

    /** Takes bytes that need no copy, since they will not change before it releases the lease. */
    void writeLeased(byte[] bytes, int offset, int length, Lease lease);

    /** Hears of each error reply, for the statistics. */
    void onError(String message);
}
