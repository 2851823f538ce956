package io.aevum.server.internal.protocol;

import org.jspecify.annotations.Nullable;

/** What a parser asks before it accepts a length or spends memory. The answers may change between requests. */
public interface RequestLimits {
    /** The longest argument allowed. */
    long maxArgumentLength();

    /** Whether the client has yet to authenticate, and so may send only small requests. */
    boolean isUnauthenticated();

    /** Whether the incomplete request may grow to take this many bytes of heap. After a no, no more is parsed. */
    boolean mayHold(long bytes);

    /** As {@link io.aevum.server.internal.memory.SpareArrays#take(int, int)}. */
    default byte @Nullable [] spareArray(int length, int toleratedLength) {
        return null;
    }
}
