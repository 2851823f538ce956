package io.aevum.server.internal.dispatch;

import org.jspecify.annotations.Nullable;

/** What {@link Admission} must know of the state of the data on disk, which is kept above this package. */
public interface PersistenceState {
    boolean isLoading();

    /** The error for writes while they cannot be made to last, or null. */
    @Nullable
    String writeRefusal();
}
