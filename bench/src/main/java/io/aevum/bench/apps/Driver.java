package io.aevum.bench.apps;

import java.io.Closeable;
import java.io.IOException;

/** An application that is connected to one server. An operation fails the run if the library's answer is wrong. */
public interface Driver extends Closeable {
    /** Runs operations at full speed, and returns once all are done. */
    void run(int operations) throws IOException, InterruptedException;

    /** Starts operations at even intervals, and returns the p99 of their times in milliseconds. */
    double p99Millis(int operations, int perSecond) throws IOException, InterruptedException;
}
