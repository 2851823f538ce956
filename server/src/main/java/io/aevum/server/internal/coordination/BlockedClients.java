package io.aevum.server.internal.coordination;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.structures.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The clients that wait in a blocking command: most for a key, some for replicas or a shutdown. A timeout is a timer on
 * the loop.
 *
 * <p>A change only marks its key as ready. The key's waiters are served, longest waiting first, when the command or
 * transaction that changed it has ended.
 */
public final class BlockedClients implements Changes.Listener {
    /** The timeout of a client that waits for as long as it takes. */
    public static final long FOREVER = 0;

    private static final long NO_TIMER = -1;
    private static final int PAUSED_RETRY_MILLIS = 100;

    /**
     * The rest of a blocking command, which is tried each time that one of its keys is ready. It must hold copies of
     * any arguments that it uses.
     */
    @FunctionalInterface
    public interface Attempt {
        /**
         * Replies and returns true, or changes nothing and returns false to go on waiting. A {@link CommandException}
         * ends the wait with that error.
         *
         * @param key holds the awaited type; but one who waits for a stream is also asked when it no longer does
         */
        boolean serve(Slice key);

        /** Tries keys in turn, and returns whether one was served. */
        default boolean serveFirst(List<Slice> keys) {
            for (Slice key : keys) {
                if (serve(key)) {
                    return true;
                }
            }
            return false;
        }
    }

    private record Ready(Database database, Slice key) {}

    private static final class Waiter {
        final Client client;
        final Database database;
        final List<Slice> keys;
        final Type type;
        final Attempt attempt;
        final boolean muted;
        Consumer<Reply> onTimeout = Reply::nilArray;
        Runnable onEnd = () -> {};
        long timer = NO_TIMER;
        long retryTimer = NO_TIMER;

        Waiter(Client client, List<Slice> keys, Type type, Attempt attempt) {
            this.client = client;
            this.database = client.db();
            this.keys = keys;
            this.type = type;
            this.attempt = attempt;
            this.muted = client.connection().isMuted();
        }
    }

    private final EventLoop loop;
    private final Changes changes;
    private final Propagation propagation;
    private final KeyInterestIndex<Waiter> waiters;
    private final Map<Client, Waiter> byClient = new HashMap<>();
    private final Set<Ready> ready = new LinkedHashSet<>();
    /** How many wait for each key as a stream. These must hear of its deletion too. */
    private final Map<Ready, Integer> forStreams = new HashMap<>();

    private int withTimeout;

    public BlockedClients(EventLoop loop, Changes changes, Propagation propagation) {
        this.loop = loop;
        this.changes = changes;
        this.propagation = propagation;
        this.waiters = new KeyInterestIndex<>(changes, this);
    }

    public int count() {
        return byClient.size();
    }

    public int keyCount() {
        return waiters.keyCount();
    }

    public int countWithTimeout() {
        return withTimeout;
    }

    /** Serves a client from the first key that can, or else has it {@link #await} one. */
    public void serveOrAwait(Client client, List<Slice> keys, Type type, long timeoutMillis, Attempt attempt) {
        if (!attempt.serveFirst(keys)) {
            await(client, keys, type, timeoutMillis, attempt);
        }
    }

    /**
     * Holds a client, and the requests behind this one, until an attempt succeeds or the time runs out; then it gets a
     * nil array. A client that {@linkplain Client#mayBlock may not block} gets that at once.
     */
    public void await(Client client, List<Slice> keys, Type type, long timeoutMillis, Attempt attempt) {
        if (!client.mayBlock()) {
            client.reply().nilArray();
            return;
        }
        begin(new Waiter(client, keys.stream().map(Slice::copy).toList(), type, attempt), timeoutMillis);
    }

    /**
     * Holds a client that waits for no key, until it is {@linkplain #answer answered} or the time runs out.
     *
     * @param onEnd runs however the wait ends
     */
    public void hold(Client client, long timeoutMillis, Consumer<Reply> onTimeout, Runnable onEnd) {
        Waiter waiter = new Waiter(client, List.of(), Type.STRING, key -> false);
        waiter.onTimeout = onTimeout;
        waiter.onEnd = onEnd;
        begin(waiter, timeoutMillis);
    }

    private void begin(Waiter waiter, long timeoutMillis) {
        Client client = waiter.client;
        byClient.put(client, waiter);
        waiter.keys.forEach(key -> waiters.add(waiter.database, key, waiter));
        countStreamWaiter(waiter, 1);
        if (timeoutMillis != FOREVER) {
            withTimeout++;
            waiter.timer = loop.createTimeEvent(timeoutMillis, (ignored, id) -> {
                interrupt(client, null);
                return EventLoop.NO_MORE;
            });
        }
        client.setHeld(true);
        client.connection().retain(footprint(waiter));
    }

    /**
     * Has a waiting client try again after a while, though nothing has changed, because time alone may give it something.
     * This replaces any earlier such request. While writes are paused, the attempt is put off.
     */
    public void retryAfter(Client client, long delayMillis) {
        Waiter waiter = byClient.get(client);
        if (waiter == null) {
            return;
        }
        cancelRetry(waiter);
        waiter.retryTimer = loop.createTimeEvent(delayMillis, (ignored, id) -> {
            if (changes.isSuspended()) {
                return PAUSED_RETRY_MILLIS;
            }
            waiter.retryTimer = NO_TIMER;
            waiter.keys.forEach(key -> ready.add(new Ready(waiter.database, key)));
            return EventLoop.NO_MORE;
        });
    }

    /** Ends a wait with an error, or with none as a timeout does. Returns whether the client was waiting. */
    public boolean interrupt(Client client, @Nullable String error) {
        Waiter waiter = byClient.get(client);
        if (waiter != null) {
            answer(client, error == null ? waiter.onTimeout : reply -> reply.error(error));
        }
        return waiter != null;
    }

    /** Ends a wait with a reply. */
    public void answer(Client client, Consumer<Reply> answer) {
        Waiter waiter = byClient.get(client);
        if (waiter != null && !waiter.muted) {
            answer.accept(client.reply());
        }
        release(client);
    }

    /** Ends every wait with an error, and closes those clients. */
    public void failAndCloseAll(String error) {
        for (Client client : List.copyOf(byClient.keySet())) {
            interrupt(client, error);
            client.connection().closeAfterReply();
        }
    }

    /** Ends a wait without a reply. */
    public void release(Client client) {
        Waiter waiter = byClient.remove(client);
        if (waiter != null) {
            waiter.keys.forEach(key -> waiters.remove(waiter.database, key, waiter));
            countStreamWaiter(waiter, -1);
            cancelRetry(waiter);
            if (waiter.timer != NO_TIMER) {
                withTimeout--;
                loop.deleteTimeEvent(waiter.timer);
            }
            client.connection().retain(-footprint(waiter));
            waiter.onEnd.run();
            client.setHeld(false);
            client.connection().resume();
        }
    }

    /** Serves the waiters of each ready key, and of the keys that doing so makes ready. */
    public void serveReady() {
        while (!ready.isEmpty()) {
            Iterator<Ready> oldest = ready.iterator();
            Ready next = oldest.next();
            oldest.remove();
            serve(next.database, next.key);
        }
    }

    @Override
    public void onChange(Database database, Slice key, Event event) {
        if ((event.isWrite() || event.invalidates())
                && event != Event.UNHEARD
                && !waiters.of(database, key).isEmpty()) {
            ready.add(new Ready(database, key.copy()));
        }
    }

    @Override
    public void beforeFlush(List<Database> databases) {
        databases.forEach(database -> waiters.keys(database).forEach(key -> ready.add(new Ready(database, key))));
    }

    @Override
    public void afterSwap(Database first, Database second) {
        beforeFlush(List.of(first, second));
    }

    /**
     * Serves one key's waiters. It stops as soon as the key is gone, so one push costs the same however many clients
     * wait.
     */
    private void serve(Database database, Slice key) {
        List<Client> served = new ArrayList<>();
        for (Waiter waiter : waiters.of(database, key)) {
            Type type = database.typeOf(key);
            if (type == null && !forStreams.containsKey(new Ready(database, key))) {
                break;
            }
            boolean concerned = type == waiter.type || waiter.type == Type.STREAM;
            if (concerned && waiter.client.connection().isOpen() && attempt(waiter, key)) {
                served.add(waiter.client);
            }
        }
        served.forEach(this::release);
    }

    private boolean attempt(Waiter waiter, Slice key) {
        waiter.client.connection().setMuted(waiter.muted);
        waiter.client.beginCommand();
        long repliedBefore = waiter.client.reply().mark();
        propagation.beginUnit();
        try {
            String refusal = waiter.client.refusalOfBlockedCommand();
            if (refusal != null) {
                throw new CommandException(refusal);
            }
            return waiter.attempt.serve(key);
        } catch (CommandException e) {
            waiter.client.reply().error(e.reply());
            return true;
        } catch (RuntimeException | OutOfMemoryError e) {
            propagation.afterFailure(e);
            if (e instanceof OutOfMemoryError && waiter.client.reply().mark() == repliedBefore) {
                waiter.client.reply().error(CommandException.NO_ROOM);
                return true;
            }
            // Part of a reply may have been written, so the waiter is closed. The failure is reported to the loop's
            // handler, and not to the client whose write woke this one.
            waiter.client.connection().close();
            loop.execute(() -> {
                throw e;
            });
            return true;
        } finally {
            propagation.endUnit();
            waiter.client.endCommand();
            waiter.client.connection().setMuted(false);
        }
    }

    private void cancelRetry(Waiter waiter) {
        if (waiter.retryTimer != NO_TIMER) {
            loop.deleteTimeEvent(waiter.retryTimer);
            waiter.retryTimer = NO_TIMER;
        }
    }

    private void countStreamWaiter(Waiter waiter, int change) {
        if (waiter.type == Type.STREAM) {
            for (Slice key : waiter.keys) {
                forStreams.merge(new Ready(waiter.database, key), change, (a, b) -> a + b == 0 ? null : a + b);
            }
        }
    }

    private static long footprint(Waiter waiter) {
        return waiter.keys.stream().mapToLong(ClientConnection::footprintOfName).sum();
    }
}
