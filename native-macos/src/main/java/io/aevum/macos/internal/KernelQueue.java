package io.aevum.macos.internal;

import java.io.Closeable;

/** One kqueue descriptor. All above this interface is plain Java, which tests run on Linux over a stand-in. */
interface KernelQueue extends Closeable {
    /**
     * {@code kevent(2)}: applies the changes, then waits for events. It is never interrupted, and has no way to wait for
     * ever. With an {@code eventCount} of zero it only reads the lists, and any thread may call it.
     *
     * @return the number of events stored, or a negated errno
     */
    int kevent(KeventList changes, int changeCount, KeventList events, int eventCount, int seconds, int nanos);
}
