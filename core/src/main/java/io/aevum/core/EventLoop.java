package io.aevum.core;

import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A single-threaded reactor with the vocabulary of Redis's {@code ae}: file events, time events and two sleep hooks.
 *
 * <p><b>Threads.</b> A loop belongs to the thread that made it. {@link #run} hands it to the thread that calls it, and
 * once that returns it belongs to the next thread to use it. Other threads may call {@link #execute} and {@link #stop};
 * anything else throws {@link IllegalStateException}.
 *
 * <p><b>Cost.</b> File events are O(1) and timers O(log n). In steady state neither a turn nor an event allocates.
 *
 * <p><b>Failures.</b> What a handler, hook, task or finalizer throws goes to the {@linkplain #setExceptionHandler
 * exception handler}, and the turn goes on. A failed system call is thrown as {@link UncheckedIOException}.
 */
public final class EventLoop implements Executor, AutoCloseable {
    /** The empty mask. */
    public static final int NONE = 0;
    /** Mask: fire while a read would not block. */
    public static final int READABLE = 1;
    /** Mask: fire while a write would not block. */
    public static final int WRITABLE = 2;
    /** Mask, with {@link #WRITABLE}: never call the write handler after the read handler in one turn. */
    public static final int BARRIER = 4;

    /** Flag: handle ready descriptors. */
    public static final int FILE_EVENTS = 1;
    /** Flag: handle due timers. */
    public static final int TIME_EVENTS = 2;
    /** Flag: handle both kinds of event. */
    public static final int ALL_EVENTS = FILE_EVENTS | TIME_EVENTS;
    /** Flag: handle what is ready now, without sleeping. */
    public static final int DONT_WAIT = 4;
    /** Flag: call the before-sleep hook. */
    public static final int CALL_BEFORE_SLEEP = 8;
    /** Flag: call the after-sleep hook. */
    public static final int CALL_AFTER_SLEEP = 16;

    /** What a {@link TimeHandler} returns to end its timer. */
    public static final long NO_MORE = -1;

    private final Backend backend;
    private final AeApi api;
    private final FileEvents fileEvents;
    private final TimeEvents timeEvents;
    private final Inbox inbox;
    private final Ownership ownership = new Ownership();
    private final Connections connections = new Connections(this);
    private final List<FileEvents.Batch> batchByDepth = new ArrayList<>();

    private @Nullable Runnable beforeSleep;
    private @Nullable Runnable afterSleep;
    private Consumer<Throwable> exceptionHandler = EventLoop::log;
    private @Nullable UncheckedIOException pollFailure;
    private boolean dontWait;
    private int depth;
    private boolean closing;
    private boolean closed;

    private EventLoop(int setSize, Backend backend, LongSupplier nanoClock) {
        this.backend = backend;
        this.timeEvents = new TimeEvents(this, nanoClock);
        this.api = open(backend, checkSetSize(setSize));
        this.fileEvents = new FileEvents(this, api, setSize);
        this.inbox = new Inbox(api);
    }

    /** Makes a loop for descriptors below {@code setSize}, on the first usable of epoll, kqueue and select. */
    public static EventLoop create(int setSize) {
        return create(setSize, Backends.best(), System::nanoTime);
    }

    /**
     * Makes a loop on the named back end, or fails.
     *
     * @throws IllegalArgumentException if the class path has none of that name
     * @throws IllegalStateException if it cannot be used here; the message says why
     */
    public static EventLoop create(int setSize, String backendName) {
        return create(setSize, Backends.named(backendName), System::nanoTime);
    }

    /** Makes a loop on the given back end, whose timers follow a monotonic clock like {@link System#nanoTime}. */
    public static EventLoop create(int setSize, Backend backend, LongSupplier nanoClock) {
        return new EventLoop(setSize, backend, nanoClock);
    }

    /** Opens sockets and pipes that this loop can wait for. */
    public Sockets sockets() {
        checkAccess();
        return backend.sockets();
    }

    /**
     * Calls {@code handler} while {@code fd} is ready in a direction of {@code mask}. The mask is added to what is
     * registered already, and {@code clientData} replaces the old. A call that fails changes nothing.
     *
     * @throws IllegalArgumentException if {@code fd} is not below the set size
     * @throws IllegalStateException if a {@link Connection} has the descriptor
     */
    public void createFileEvent(int fd, int mask, FileHandler handler, @Nullable Object clientData) {
        checkAccess();
        connections.checkUnowned(fd);
        fileEvents.add(fd, mask, Objects.requireNonNull(handler, "handler"), clientData);
    }

    /** Like {@link #createFileEvent(int, int, FileHandler, Object)}, with no client data. */
    public void createFileEvent(int fd, int mask, FileHandler handler) {
        createFileEvent(fd, mask, handler, null);
    }

    /**
     * Takes {@code mask} out of what is registered for {@code fd}. {@link #BARRIER} goes with {@link #WRITABLE}. A closed
     * loop has nothing left to delete, so clean-up code may call this at any time. The events of a {@link Connection} stay.
     */
    public void deleteFileEvent(int fd, int mask) {
        ownership.check();
        if (!connections.isOwned(fd)) {
            unwatch(fd, mask);
        }
    }

    /** The mask registered for {@code fd}. */
    public int fileEvents(int fd) {
        checkAccess();
        return fileEvents.mask(fd);
    }

    /** The client data registered for {@code fd}, if any. */
    public @Nullable Object clientData(int fd) {
        checkAccess();
        return fileEvents.clientData(fd);
    }

    /**
     * Calls {@code handler} once {@code delayMillis} have passed, and never sooner. Equal deadlines fire in the order
     * of creation.
     *
     * @param finalizer runs exactly once: when the timer ends or is deleted, or the loop is closed
     * @return the timer's id, which is never negative
     */
    public long createTimeEvent(long delayMillis, TimeHandler handler, @Nullable Runnable finalizer) {
        checkAccess();
        return timeEvents.create(delayMillis, Objects.requireNonNull(handler, "handler"), finalizer);
    }

    /** Like {@link #createTimeEvent(long, TimeHandler, Runnable)}, with no finalizer. */
    public long createTimeEvent(long delayMillis, TimeHandler handler) {
        return createTimeEvent(delayMillis, handler, null);
    }

    /** Deletes a timer, which may be the one that is running. Returns false if it had ended already. */
    public boolean deleteTimeEvent(long id) {
        ownership.check();
        return timeEvents.delete(id);
    }

    /**
     * Runs one turn, which a handler may also do. Tasks run in any turn that asks for either kind of event.
     *
     * @return the number of descriptors, tasks and timers handled
     * @throws UncheckedIOException if the poll fails
     */
    public int processEvents(int flags) {
        checkAccess();
        if (!has(flags, ALL_EVENTS)) {
            return 0;
        }
        if (depth == batchByDepth.size()) {
            batchByDepth.add(new FileEvents.Batch());
        }
        FileEvents.Batch batch = batchByDepth.get(depth++);
        try {
            return turn(flags, batch);
        } finally {
            depth--;
        }
    }

    private int turn(int flags, FileEvents.Batch batch) {
        if (has(flags, CALL_BEFORE_SLEEP)) {
            runBeforeSleep();
        }
        connections.flushPendingWrites();
        if (closed) {
            return 0;
        }
        sleep(flags, batch);
        if (has(flags, CALL_AFTER_SLEEP)) {
            runGuarded(afterSleep);
        }
        int handled = has(flags, FILE_EVENTS) ? fileEvents.dispatch(batch) : 0;
        handled += inbox.runTasks(this);
        return has(flags, TIME_EVENTS) ? handled + timeEvents.runDue() : handled;
    }

    /** The timeout is worked out here, after beforeSleep, which may have added a timer or set don't-wait. */
    private void sleep(int flags, FileEvents.Batch batch) {
        try {
            long timeoutNanos = 0;
            boolean mayWait = !dontWait && !has(flags, DONT_WAIT) && !connections.hasPendingWrites();
            if (mayWait && inbox.trySleep(depth == 1 && ownership.isRunning())) {
                timeoutNanos = has(flags, TIME_EVENTS) ? timeEvents.nanosUntilNext() : AeApi.FOREVER;
            }
            fileEvents.poll(timeoutNanos, batch);
        } catch (IOException e) {
            // Stops the outermost run() even if a handler that re-entered the loop swallows the exception.
            pollFailure = new UncheckedIOException("the " + api.name() + " poll failed: " + e.getMessage(), e);
            inbox.requestStop();
            throw pollFailure;
        } finally {
            inbox.awake();
        }
    }

    /**
     * Takes the loop over for the calling thread, and runs turns until it is stopped or closed.
     *
     * @throws UncheckedIOException if a poll fails, or ever has
     */
    public void run() {
        ownership.takeOver(depth > 0);
        try {
            checkAccess();
            while (!closed && pollFailure == null && !inbox.takeStopRequest()) {
                processEvents(ALL_EVENTS | CALL_BEFORE_SLEEP | CALL_AFTER_SLEEP);
            }
            if (pollFailure != null) {
                throw pollFailure;
            }
        } finally {
            ownership.release();
        }
    }

    /** From any thread: makes {@link #run} return after this turn, or the next call of it return at once. */
    public void stop() {
        inbox.requestStop();
    }

    /**
     * From any thread: runs a task on the loop's thread. One thread's tasks run in order, and every task that is
     * accepted runs, if need be in {@link #close}.
     *
     * @throws java.util.concurrent.RejectedExecutionException if the loop is closed
     */
    @Override
    public void execute(Runnable task) {
        inbox.submit(Objects.requireNonNull(task, "task"));
    }

    /**
     * Sends what the loop's {@link Connection}s have queued. Each turn does so after the before-sleep hook; a hook calls
     * this if it has work to do after the writes.
     */
    public void flush() {
        checkAccess();
        connections.flushPendingWrites();
    }

    /** Sets the hook that starts a turn, or with null removes it. */
    public void setBeforeSleep(@Nullable Runnable hook) {
        checkAccess();
        beforeSleep = hook;
    }

    /** Sets the hook that follows the poll, or with null removes it. */
    public void setAfterSleep(@Nullable Runnable hook) {
        checkAccess();
        afterSleep = hook;
    }

    /** While set, every turn behaves as if given {@link #DONT_WAIT}. */
    public void setDontWait(boolean dontWait) {
        checkAccess();
        this.dontWait = dontWait;
    }

    /** Sets who hears of what callbacks throw. By default it is logged through {@link System.Logger}. */
    public void setExceptionHandler(Consumer<Throwable> handler) {
        checkAccess();
        exceptionHandler = Objects.requireNonNull(handler, "handler");
    }

    /** The bound below which descriptors can be registered. */
    public int setSize() {
        checkAccess();
        return fileEvents.setSize();
    }

    /**
     * Changes the set size.
     *
     * @throws IllegalArgumentException if a registered descriptor would be left outside
     */
    public void resize(int setSize) {
        checkAccess();
        fileEvents.resize(checkSetSize(setSize));
    }

    /** The name of the back end: {@code epoll}, {@code kqueue} or {@code select}. */
    public String apiName() {
        ownership.check();
        return api.name();
    }

    /**
     * Blocks until one descriptor is ready, handling no events meanwhile. It opens a multiplexer of its own for the
     * wait, so it is for rare, synchronous exchanges.
     *
     * @return the directions of {@code mask} that are ready, or {@link #NONE} if the time ran out
     */
    public int await(int fd, int mask, long timeoutMillis) {
        checkAccess();
        int directions = mask & (READABLE | WRITABLE);
        if (fd < 0 || directions == NONE || timeoutMillis < 0) {
            throw new IllegalArgumentException(
                    "cannot wait " + timeoutMillis + " ms for fd " + fd + " with mask " + mask);
        }
        int[] firedMask = {NONE};
        long timeoutNanos = TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
        long start = System.nanoTime();
        try (AeApi single = open(backend, fd + 1)) {
            single.addEvent(fd, NONE, directions);
            long left = timeoutNanos;
            while (left >= 0 && single.poll(left, new int[1], firedMask) == 0) {
                left = timeoutNanos - (System.nanoTime() - start);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot wait for fd " + fd + ": " + e.getMessage(), e);
        }
        return firedMask[0] & directions;
    }

    /**
     * Runs the tasks still waiting, closes every {@link Acceptor} and {@link Connection} on the loop, runs the
     * finalizers of its timers and frees its own descriptors and native memory. Descriptors that were only registered
     * stay open. A second call does nothing.
     *
     * <p>If connections have output queued, it runs the before-sleep hook once more and sends what the sockets take. For
     * those that were told to end after their output, it then waits while their peers read: up to five seconds in all,
     * and one second without progress.
     */
    @Override
    public void close() {
        ownership.check();
        if (closing) {
            return;
        }
        closing = true;
        inbox.close().forEach(this::runGuarded);
        connections.close();
        closed = true;
        timeEvents.deleteAll();
        closeGuarded(api);
    }

    Connections connections() {
        checkAccess();
        return connections;
    }

    /** Grows the set if need be: the host program decides how high the descriptors of our own sockets get. */
    void makeRoomFor(int fd) {
        if (fd >= setSize()) {
            resize(Math.max(fd + 1, setSize() * 2));
        }
    }

    /** Registers or deletes a mask of a connection's own. */
    void watch(int fd, int mask, boolean wanted, FileHandler handler, @Nullable Object clientData) {
        if (!wanted) {
            unwatch(fd, mask);
        } else if ((fileEvents.mask(fd) & mask) == NONE) {
            // While nothing was watched, the set may have shrunk.
            makeRoomFor(fd);
            fileEvents.add(fd, mask, handler, clientData);
        }
    }

    void unwatch(int fd, int mask) {
        if (!closed) {
            fileEvents.delete(fd, mask);
        }
    }

    /** For any thread. Returns whether the task will run. */
    boolean executeUnlessClosing(Runnable task) {
        return inbox.deliver(task);
    }

    /** For any thread: runs a task now if the caller owns the loop, and otherwise hands it to the loop. */
    void runOnOwnThread(Runnable task) {
        if (ownership.isCallers()) {
            task.run();
        } else {
            inbox.deliver(task);
        }
    }

    /** For any thread: whether it has been told to stop or shut down, and so should get no new connection. */
    boolean isEnding() {
        return inbox.isStoppingOrClosed() || connections.shutdown.hasBegun();
    }

    /** The time on the timers' clock. */
    long nanoTime() {
        return timeEvents.now();
    }

    void runBeforeSleep() {
        runGuarded(beforeSleep);
    }

    void checkThread() {
        ownership.check();
    }

    boolean isClosed() {
        return closed;
    }

    void runGuarded(@Nullable Runnable callback) {
        try {
            if (callback != null) {
                callback.run();
            }
        } catch (Throwable failure) {
            report(failure);
        }
    }

    void closeGuarded(Closeable resource) {
        try {
            resource.close();
        } catch (IOException failure) {
            report(failure);
        }
    }

    void report(Throwable failure) {
        if (failure instanceof Shutdown.TooLate) {
            return;
        }
        try {
            exceptionHandler.accept(failure);
        } catch (Throwable handlerFailure) {
            log(handlerFailure);
        }
    }

    private void checkAccess() {
        ownership.check();
        if (closed) {
            throw new IllegalStateException("the event loop is closed");
        }
    }

    private static void log(Throwable failure) {
        try {
            System.getLogger(EventLoop.class.getName())
                    .log(Level.ERROR, "A callback of the event loop failed", failure);
        } catch (OutOfMemoryError noRoomToLog) {
            // The loop must outlive a moment in which the heap is full.
        }
    }

    private static AeApi open(Backend backend, int setSize) {
        try {
            return backend.create(setSize);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot open " + backend.name() + ": " + e.getMessage(), e);
        }
    }

    private static int checkSetSize(int setSize) {
        if (setSize <= 0) {
            throw new IllegalArgumentException("the set size must be positive: " + setSize);
        }
        return setSize;
    }

    private static boolean has(int flags, int flag) {
        return (flags & flag) != 0;
    }
}
