package io.aevum.server.internal.rdb;

import io.aevum.server.internal.structures.Value;
import java.io.IOException;

/** A value that is read an element at a time, so that a large one can be spread over many turns of the loop. */
interface PartialValue {
    /** What has been read so far. */
    Value value();

    boolean isComplete();

    /** Reads one element, or one packed run of them. */
    void readNext() throws IOException;

    /** Goes on with a new, empty value, for a reader that only checks its input and has no room for all of it. */
    void startAfresh();
}
