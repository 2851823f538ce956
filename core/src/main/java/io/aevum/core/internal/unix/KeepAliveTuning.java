package io.aevum.core.internal.unix;

import java.io.IOException;

/** Sets the times of TCP keep-alive, whose socket options differ from one system to the next. */
@FunctionalInterface
public interface KeepAliveTuning {
    /** Sets them on a TCP socket that has keep-alive on. All three numbers are positive. */
    void apply(int fd, int idleSeconds, int intervalSeconds, int probes) throws IOException;
}
