package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Lease;
import java.util.ArrayDeque;

/**
 * The leases on the large values that one connection has yet to send. Each is released once the socket has taken the
 * value's last byte. Those of a connection that closes first are never released, since an I/O thread may still read.
 */
final class OutputLeases {
    private record Held(Lease lease, long sentBytesAtEnd) {}

    private final ArrayDeque<Held> held = new ArrayDeque<>(2);

    /** Counted from when this object was made. */
    private long sentBytes;

    /** Takes the lease on a value that is the last of {@code unsentBytes}. */
    void add(Lease lease, long unsentBytes) {
        held.add(new Held(lease, sentBytes + unsentBytes));
    }

    void onSent(int count) {
        sentBytes += count;
        while (!held.isEmpty() && held.getFirst().sentBytesAtEnd <= sentBytes) {
            held.removeFirst().lease.release();
        }
    }
}
