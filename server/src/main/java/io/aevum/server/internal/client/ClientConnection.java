package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.Clients;
import io.aevum.server.internal.dispatch.PipelinePrefetcher;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Link;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import io.aevum.server.internal.transport.WithheldLink;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Stands between a client and its {@link Link}: counts the bytes that wait in each direction, and closes the connection
 * when they pass a limit. Each limit is checked before the memory is spent.
 */
public final class ClientConnection implements ReplySink {
    /** What a connection's last, part-filled block of output takes. */
    private static final int OUTPUT_BLOCK = 16 * 1024;
    /** Ten arguments of 16 KB, the most that a request may have before AUTH, and room to spare. */
    private static final int MAX_UNAUTHENTICATED_BYTES = 1024 * 1024;

    private static final long NAME_OVERHEAD = 360;

    private enum State {
        OPEN,
        /** Sending what is owed, and then closing. */
        DRAINING,
        CLOSED
    }

    private final Client client;
    private final Clients clients;
    private final OutputLimitCheck outputWatch = new OutputLimitCheck();
    private @Nullable Link link;
    private State state = State.OPEN;
    private long inputBytes;
    /** The copy of a request that waits, as one does during a pause. */
    private long heldRequestBytes;

    private long reservedBytes;
    /** What the client has had the server keep: queued commands, subscriptions, watched keys. */
    private long retainedBytes;

    private long outputBytes;

    /** How much of the shared backlog a replica has yet to be sent. */
    private long lagBytes;

    private long accountedBytes;
    private long exemptBytes;
    private long lastActiveNanos;
    private long lastInputNanos;
    private boolean muted;

    ClientConnection(Client client, Clients clients) {
        this.client = client;
        this.clients = clients;
        this.lastActiveNanos = clients.clock.nanos();
    }

    /** Bytes that have been read but not yet run. */
    public long inputBytes() {
        return inputBytes;
    }

    /** The heap that its waiting request takes, if it has one. */
    public long heldRequestBytes() {
        return heldRequestBytes;
    }

    /** Bytes of replies that the socket has not taken yet. */
    public long outputBytes() {
        return outputBytes;
    }

    /** What its output limits apply to. */
    public long owedBytes() {
        return client.isReplicationPeer() ? lagBytes : outputBytes;
    }

    /** The heap that its buffers take. */
    public long footprint() {
        return accountedBytes;
    }

    public long idleNanos() {
        return clients.clock.nanos() - lastActiveNanos;
    }

    /** The time since it last sent anything. */
    public long silentNanos() {
        return clients.clock.nanos() - lastInputNanos;
    }

    /** Whether it still takes requests and replies. */
    public boolean isOpen() {
        return state == State.OPEN;
    }

    /** Runs no more requests, and closes once the replies so far have been sent. */
    public void closeAfterReply() {
        clients.replies.commit();
        if (isOpen()) {
            state = State.DRAINING;
            inputBytes = 0;
            reservedBytes = 0;
            link().closeAfterFlush();
            account();
        }
    }

    /** Closes now, and drops whatever was not sent. */
    public void close() {
        close(false);
    }

    /** Sends a replica bytes that will never change. */
    public void stream(byte[] bytes, int offset, int length) {
        if (isOpen()) {
            outputBytes += length;
            account();
            link().writeShared(bytes, offset, length);
        }
    }

    /** Says how far behind a replica is, and closes it if that is past its output limit. */
    public void setLag(long bytes) {
        lagBytes = isOpen() ? bytes : 0;
        checkOutput();
        account();
    }

    /** Lets TCP gather small writes, at the price of a delay. */
    public void allowDelay() {
        link().allowDelay();
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        if (admitOutput(length)) {
            link().write(bytes, offset, length);
        }
    }

    @Override
    public void writeShared(byte[] bytes, int offset, int length) {
        if (admitOutput(length)) {
            link().writeShared(bytes, offset, length);
        }
    }

    @Override
    public void onError(String message) {
        clients.statistics.countError(message);
    }

    public void attach(Link attached) {
        link = attached;
    }

    /** Keeps the replies from here on from the socket, until the result is run. */
    public Runnable withhold() {
        clients.replies.commit();
        WithheldLink withheld = new WithheldLink(link());
        link = withheld;
        return () -> link = withheld.release();
    }

    /** Drops the replies from here on, or stops dropping them. */
    public void setMuted(boolean muted) {
        clients.replies.commit();
        this.muted = muted;
    }

    public boolean isMuted() {
        return muted;
    }

    /** CLIENT REPLY turns off replies, but not pushes. */
    public void evenIfMuted(Runnable writer) {
        boolean wasMuted = muted;
        if (wasMuted) {
            setMuted(false);
        }
        writer.run();
        if (wasMuted) {
            setMuted(true);
        }
    }

    public void resume() {
        if (isReady()) {
            // The time for which the server kept it waiting does not count towards its timeout.
            lastActiveNanos = clients.clock.nanos();
            heldRequestBytes = 0;
            account();
            link().resume();
        }
    }

    public void close(boolean flush) {
        if (state != State.CLOSED) {
            link().close(flush);
            onClosed();
        }
    }

    /** Starts a run of requests, of which {@code count} bytes are fresh from the socket. */
    public void beginInput(int count) {
        clients.clock.refresh();
        clients.reapClosed();
        if (count > 0) {
            lastActiveNanos = clients.clock.nanos();
            lastInputNanos = lastActiveNanos;
            clients.statistics.add(Counter.READS, 1);
            clients.statistics.add(Counter.INPUT_BYTES, count);
        }
    }

    /** Whether the next request may run now. */
    public boolean isReady() {
        return isOpen() && !client.isHeld();
    }

    public void execute(Request request) {
        clients.dispatcher.dispatch(client, request);
        if (client.isHeld() && isOpen()) {
            heldRequestBytes = request.footprint();
            account();
        }
    }

    /** Runs the requests that {@link PipelinePrefetcher} knows, and returns whether the parser should go on from there. */
    public boolean executeUsual(ByteBuffer input) {
        clients.lookahead.run(client, input);
        return input.hasRemaining() && isReady();
    }

    public void reject(ProtocolException malformed) {
        client.reply().error("ERR " + malformed.getMessage());
        closeAfterReply();
    }

    /** Input that was within every limit found no room, as a large array may not in a fragmented heap. */
    public void onOutOfMemory() {
        if (state != State.CLOSED) {
            clients.drop(client, Counter.EVICTED_CLIENTS, "the heap had no room for its request");
        }
    }

    /** Ends a run of requests, which leaves {@code heldBytes} of input waiting. */
    public void endInput(long heldBytes) {
        clients.replies.commit();
        if (heldBytes != inputBytes) {
            holdInput(heldBytes);
        }
    }

    /** Notes how much input is about to be held, and returns whether the client survives that. */
    public boolean holdInput(long bytes) {
        if (isOpen()) {
            inputBytes = bytes;
            checkInput();
        }
        return isOpen();
    }

    /** Notes the heap that the link needs beside the input itself. It counts towards all clients' memory only. */
    public void reserve(long bytes) {
        if (bytes != reservedBytes && isOpen()) {
            reservedBytes = bytes;
            account();
        }
    }

    /** Notes that the server keeps more for the client, or less. That counts as input does, towards the same limits. */
    public void retain(long bytes) {
        if (state != State.CLOSED) {
            retainedBytes += bytes;
            checkInput();
        }
    }

    /** The heap that it takes to keep a key or channel in the maps and sets that remember it. */
    public static long footprintOfName(Slice name) {
        return NAME_OVERHEAD + name.length();
    }

    private void checkInput() {
        long limit = isUnauthenticated()
                ? MAX_UNAUTHENTICATED_BYTES
                : clients.config.get(Settings.CLIENT_QUERY_BUFFER_LIMIT);
        if (inputBytes + retainedBytes > limit) {
            clients.drop(client, Counter.INPUT_LIMIT_DISCONNECTIONS, "its query buffer passed " + limit + " bytes");
        } else {
            account();
        }
    }

    public long maxArgumentLength() {
        return clients.config.maxStringLength();
    }

    public boolean isUnauthenticated() {
        return client.needsAuthentication();
    }

    /** A peer that has only shut its sending side still gets the replies owed. */
    public void onEndOfInput() {
        closeAfterReply();
    }

    public void onSent(int count) {
        clients.statistics.add(Counter.WRITES, 1);
        clients.statistics.add(Counter.OUTPUT_BYTES, count);
        if (state != State.CLOSED) {
            lastActiveNanos = clients.clock.nanos();
            outputBytes -= count;
            account();
        }
    }

    public void onClosed() {
        if (state != State.CLOSED) {
            state = State.CLOSED;
            inputBytes = 0;
            heldRequestBytes = 0;
            reservedBytes = 0;
            retainedBytes = 0;
            outputBytes = 0;
            lagBytes = 0;
            account();
            clients.forget(client);
        }
    }

    public void checkOutput() {
        long owed = owedBytes();
        if (owed <= OUTPUT_BLOCK) {
            return; // As in Redis, what fits in the first block is never held against a client.
        }
        if (outputWatch.isOverLimit(owed, client.type(), clients.config, clients.clock.nanos())
                || (owed > MAX_UNAUTHENTICATED_BYTES && isUnauthenticated())) {
            clients.drop(client, Counter.OUTPUT_LIMIT_DISCONNECTIONS, "its output buffer passed its limit");
        }
    }

    private boolean admitOutput(int length) {
        if (muted || !isOpen() || client.isReplicationPeer()) {
            return false;
        }
        outputBytes += length;
        checkOutput();
        account();
        return isOpen();
    }

    private void account() {
        long bytes = inputBytes
                + heldRequestBytes
                + reservedBytes
                + retainedBytes
                + (outputBytes == 0 ? 0 : outputBytes + OUTPUT_BLOCK);
        long growth = bytes - accountedBytes;
        long exempt = client.isNoEvict() || client.isReplicationPeer() ? bytes : 0;
        long exemptGrowth = exempt - exemptBytes;
        accountedBytes = bytes;
        exemptBytes = exempt;
        if (owedBytes() <= OUTPUT_BLOCK) {
            outputWatch.onDrained();
        }
        clients.memory.add(this, growth, exemptGrowth);
    }

    private Link link() {
        return Objects.requireNonNull(link);
    }
}
