package io.aevum.core;

import java.io.Closeable;
import java.io.IOException;

/** Something a loop can wait for. One thread at a time may use it, and none of its calls blocks. */
public interface Descriptor extends Closeable {
    /** A small integer, unique in the process among the open descriptors of its back end and reused after close. */
    int fd();

    /** Closes it; a second call does nothing. Delete its file events first, since the number is now free. */
    @Override
    void close() throws IOException;
}
