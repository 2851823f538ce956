package io.aevum.server.internal.dispatch;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.protocol.Request;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Postpones requests during CLIENT PAUSE, and postpones writes while replicas catch up for a failover or shutdown. No
 * key expires during either.
 */
public final class ClientPause {
    /** What is held back, from the least to the most. */
    public enum Mode {
        NONE,
        WRITE,
        ALL
    }

    private static final long NO_TIMER = -1;
    /** Longer than any process runs, and short enough for sums of nanoseconds not to overflow. */
    private static final long MAX_MILLIS = TimeUnit.DAYS.toMillis(100 * 365);

    private final EventLoop loop;
    private final Changes changes;
    private final Map<Client, Runnable> postponed = new LinkedHashMap<>();
    private BooleanSupplier backPressure = () -> false;
    private Mode mode = Mode.NONE;
    private int holds;
    private long endNanos;
    private long timer = NO_TIMER;

    public ClientPause(EventLoop loop, Changes changes) {
        this.loop = loop;
        this.changes = changes;
    }

    /** Starts a pause. One in force can only be made longer or stricter. */
    public void begin(Mode wanted, long requestedMillis) {
        long millis = Math.min(requestedMillis, MAX_MILLIS);
        long wantedEnd = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        if (mode == Mode.NONE || wantedEnd - endNanos > 0) {
            endNanos = wantedEnd;
            loop.deleteTimeEvent(timer);
            timer = loop.createTimeEvent(millis, (ignored, id) -> {
                end();
                return EventLoop.NO_MORE;
            });
        }
        mode = wanted.compareTo(mode) > 0 ? wanted : mode;
        changes.setSuspended(true);
    }

    public void end() {
        loop.deleteTimeEvent(timer);
        mode = Mode.NONE;
        changes.setSuspended(suspendsExpiry());
    }

    /**
     * Postpones writes until the returned action is run, whatever CLIENT PAUSE and UNPAUSE say. Run that action exactly
     * once.
     */
    public Runnable holdWrites() {
        holds++;
        changes.setSuspended(true);
        return () -> {
            holds--;
            changes.setSuspended(suspendsExpiry());
            loop.execute(() -> {}); // This turn may have passed servePostponed already.
        };
    }

    /** Postpones writes whenever a condition holds, which may change in the middle of a command. Keys still expire. */
    public void postponeWritesWhile(BooleanSupplier condition) {
        backPressure = condition;
    }

    /** Whether {@link #holdWrites} is in force. */
    public boolean isHoldingWrites() {
        return holds > 0;
    }

    /** The number of clients that wait for the end. */
    public int postponedCount() {
        return postponed.size();
    }

    /** Once the pause has ended, runs the requests that were set aside, in the order in which they came. */
    public void servePostponed() {
        if (!postponed.isEmpty() && !isInForce()) {
            // One at a time, so that a failure leaves the others for the next turn instead of waiting forever.
            for (Client client : List.copyOf(postponed.keySet())) {
                Runnable retry = postponed.remove(client);
                if (retry != null) {
                    retry.run();
                }
            }
        }
    }

    boolean isInForce() {
        return suspendsExpiry() || backPressure.getAsBoolean();
    }

    boolean postpones(Client client, Command command, Request request) {
        return isInForce()
                && (mode == Mode.ALL
                        || client.wouldRun(command, CommandFlag.WRITE)
                        || (client.wouldRun(command, CommandFlag.MAY_REPLICATE)
                                && !command.isDeclaredReadOnlyBy(request)));
    }

    void postpone(Client client, Runnable retry) {
        postponed.put(client, retry);
    }

    void forget(Client client) {
        postponed.remove(client);
    }

    private boolean suspendsExpiry() {
        return mode != Mode.NONE || holds > 0;
    }
}
