package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import java.util.List;

/** The libraries of functions, which a snapshot holds as their source. They are compiled above this package. */
public interface LibraryStore {
    List<Slice> sources();

    /** Throws {@link io.aevum.server.internal.protocol.CommandException} if it does not load. */
    void restore(Slice source);

    /** Replaces them all, or throws as {@link #restore} does and changes nothing. */
    void replace(List<Slice> sources);
}
