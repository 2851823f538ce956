package io.aevum.server.internal.dispatch;

import org.jspecify.annotations.Nullable;

/** The state of persistence, as far as {@link Admission} needs it to refuse commands. */
public interface PersistenceState {
    boolean isLoading();

    /** The error for writes while saving or the append-only file is failing, or null. */
    @Nullable
    String writeRefusal();
}
