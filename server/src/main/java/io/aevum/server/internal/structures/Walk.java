package io.aevum.server.internal.structures;

/**
 * Delivers the contents of a large value as they were when the walk began, while commands go on changing it. Each piece
 * is delivered exactly once: by {@link #advance}, or earlier if it is about to change.
 *
 * <p>A value has one walk at a time. It must be {@linkplain ValueStore#pin pinned} meanwhile, and the walk must be
 * advanced to its end. The receiver may be called in the middle of a change, so it must not use the value.
 */
@FunctionalInterface
public interface Walk {
    /**
     * Delivers a little more, and returns whether the walk has ended.
     *
     * @throws OutOfMemoryError if there was no room to keep track of a change, which also ends the walk
     */
    boolean advance();
}
