package io.aevum.core;

import io.aevum.core.internal.OwnedStream;
import io.aevum.core.internal.OwnedStream.Origin;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Why a connection does not read: the user has paused it, its own output is full, or that of a connection which it is
 * tied to is. Each reason comes and goes by itself, so that the end of one never undoes another.
 */
final class BackPressure {
    private static final long DEFAULT_LOW_WATER = 256 * 1024;
    private static final long DEFAULT_HIGH_WATER = 1024 * 1024;

    private final Connection connection;
    private long lowWater = DEFAULT_LOW_WATER;
    private long highWater = DEFAULT_HIGH_WATER;

    /** Whether the output has passed the high water mark, and has not been down to the low one since. */
    private boolean full;

    private boolean pausedByUser;
    private boolean inOnHighWater;

    /** Whether only {@code onHighWater} asked for the user's pause, which the default {@code onLowWater} then ends. */
    private boolean pausedAtHighWater;

    private boolean heldByOwnOutput;
    private int fullSinks;

    /** The connections that this one is tied to, and those that are tied to it. Most have none. */
    private @Nullable Set<BackPressure> sinks;

    private @Nullable Set<BackPressure> sources;

    BackPressure(Connection connection) {
        this.connection = connection;
    }

    /** A closing connection reads to drop its input. After a failed write, no more input can come than has come. */
    boolean isPaused() {
        if (!pausedByUser && !heldByOwnOutput && fullSinks == 0) {
            return false;
        }
        if (connection.writer.hasFailed()) {
            return pausedByUser && !pausedAtHighWater && !connection.isClosing();
        }
        return !connection.isClosing();
    }

    void setWaterMarks(long low, long high) {
        if (low < 0 || low > high) {
            throw new IllegalArgumentException("water marks need 0 <= low <= high, not " + low + " and " + high);
        }
        lowWater = low;
        highWater = high;
    }

    void pause() {
        pausedAtHighWater = inOnHighWater && (pausedAtHighWater || !pausedByUser);
        pausedByUser = true;
        connection.reader.update();
    }

    void resume() {
        pausedAtHighWater = false;
        pausedByUser = false;
        connection.reader.update();
    }

    /**
     * The default at the high water mark. If both ends stopped reading while their output is full, each could wait for
     * the other for ever. So only the end that accepted does, which is also the one that strangers can reach.
     */
    void holdUntilLowWater() {
        boolean tied = sinks != null && !sinks.isEmpty();
        if (full && !tied && OwnedStream.originOf(connection.stream()) != Origin.DIALLED) {
            heldByOwnOutput = true;
            connection.reader.update();
        }
    }

    /** The default at the low water mark. */
    void goOnAtLowWater() {
        connection.reader.offerAgain();
        if (pausedAtHighWater) {
            resume();
        } else {
            connection.reader.update();
        }
    }

    void tieTo(BackPressure sink) {
        sinks = sinks == null ? new LinkedHashSet<>() : sinks;
        sink.sources = sink.sources == null ? new LinkedHashSet<>() : sink.sources;
        if (sinks.add(sink)) {
            sink.sources.add(this);
            heldByOwnOutput = false;
            countFullSinks(sink.full ? 1 : 0);
        }
    }

    /** For a connection that has closed. */
    void untie() {
        for (BackPressure sink : copyOf(sinks)) {
            remove(sink.sources, this);
        }
        for (BackPressure source : copyOf(sources)) {
            remove(source.sinks, this);
            source.countFullSinks(full ? -1 : 0);
        }
        sinks = null;
        sources = null;
    }

    void onOutputGrew(long weight) {
        if (!full && weight > highWater) {
            setFull(true);
            inOnHighWater = true;
            connection.guard(() -> connection.handler.onHighWater(connection));
            inOnHighWater = false;
        }
    }

    void onOutputSent(long weight) {
        if (full && weight <= lowWater) {
            setFull(false);
            heldByOwnOutput = false;
            connection.reader.update();
            connection.handler.onLowWater(connection);
        }
    }

    private void setFull(boolean isFull) {
        full = isFull;
        for (BackPressure source : copyOf(sources)) {
            source.countFullSinks(isFull ? 1 : -1);
        }
    }

    private void countFullSinks(int change) {
        fullSinks += change;
        connection.guard(connection.reader::update);
    }

    private static List<BackPressure> copyOf(@Nullable Set<BackPressure> ties) {
        return ties == null ? List.of() : List.copyOf(ties);
    }

    private static void remove(@Nullable Set<BackPressure> ties, BackPressure member) {
        if (ties != null) {
            ties.remove(member);
        }
    }
}
