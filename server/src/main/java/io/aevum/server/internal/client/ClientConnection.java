package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Link;
import io.aevum.server.internal.transport.LinkListener;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import io.aevum.server.internal.transport.WithheldLink;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection. It passes replies on to the {@link Link}, counts the bytes that wait in each direction, and
 * has {@link ClientLimits} check each count before the memory is spent.
 */
public final class ClientConnection implements LinkListener, ReplySink {
    /** What a connection's last, part-filled block of output takes. */
    static final int OUTPUT_BLOCK = 16 * 1024;

    /** The heap that one remembered key or channel takes in map and set entries, beside its own bytes. */
    private static final long NAME_OVERHEAD = 360;

    private enum State {
        OPEN,
        /** Sending what is owed, and then closing. */
        DRAINING,
        CLOSED
    }

    private final Client client;
    private final ReplyBuffer replies;
    private final ClientRegistry registry;
    private final ClientLimits limits;
    private final ServerClock clock;
    private final ServerStatistics statistics;
    private final long createdNanos;
    private final OutputLimitCheck outputLimitCheck = new OutputLimitCheck();
    private @Nullable Link link;
    private @Nullable OutputLeases leases;
    private State state = State.OPEN;
    private long inputBytes;
    /** The copy of a request that waits, as one does during a pause. */
    private long heldRequestBytes;

    /** What the link may need beside the input itself, to grow its buffer. */
    private long reservedBytes;
    /** What the client has had the server keep: queued commands, subscriptions, watched keys. */
    private long retainedBytes;

    private long outputBytes;

    /** How much of the shared backlog a replica has yet to be sent. */
    private long lagBytes;

    /** The total that was last reported to {@link ClientLimits}. */
    private long accountedBytes;

    /** The part of that total which {@code maxmemory-clients} does not apply to. */
    private long exemptBytes;

    private long receivedBytes;
    private long sentBytes;
    private long reads;
    private long unmeasuredReplyBytes;
    private long lastActiveNanos;
    private long lastInputNanos;
    private boolean muted;

    ClientConnection(
            Client client,
            ReplyBuffer replies,
            ClientRegistry registry,
            ClientLimits limits,
            ServerClock clock,
            ServerStatistics statistics) {
        this.client = client;
        this.replies = replies;
        this.registry = registry;
        this.limits = limits;
        this.clock = clock;
        this.statistics = statistics;
        this.createdNanos = clock.nanos();
        this.lastActiveNanos = createdNanos;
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

    /** The bytes that its output limits apply to: its unsent replies, or for a replica, how far it is behind. */
    public long owedBytes() {
        return client.isReplicationPeer() ? lagBytes : outputBytes;
    }

    /** The heap that its buffers take. */
    public long footprint() {
        return accountedBytes;
    }

    /** The bytes of replies and pushes that it has been given since the last call. */
    public long measureReplies() {
        replies.commit();
        long bytes = unmeasuredReplyBytes;
        unmeasuredReplyBytes = 0;
        return bytes;
    }

    long receivedBytes() {
        return receivedBytes;
    }

    long sentBytes() {
        return sentBytes;
    }

    long reads() {
        return reads;
    }

    public long ageNanos() {
        return clock.nanos() - createdNanos;
    }

    /** The time since anything was last read or sent. */
    public long idleNanos() {
        return clock.nanos() - lastActiveNanos;
    }

    /** The time since it last sent anything. */
    public long nanosSinceInput() {
        return clock.nanos() - lastInputNanos;
    }

    @Override
    public boolean isOpen() {
        return state == State.OPEN;
    }

    /** Runs no more requests, and closes once the replies so far have been sent. */
    public void closeAfterReply() {
        replies.commit();
        if (isOpen()) {
            state = State.DRAINING;
            inputBytes = 0;
            reservedBytes = 0;
            link().closeAfterFlush();
            reportFootprint();
        }
    }

    @Override
    public void close() {
        close(false);
    }

    /** Sends a replica bytes that will never change. */
    public void sendToReplica(byte[] bytes, int offset, int length) {
        if (isOpen()) {
            outputBytes += length;
            reportFootprint();
            link().writeShared(bytes, offset, length);
        }
    }

    /** Says how far behind a replica is, and closes it if that is past its output limit. */
    public void setLag(long bytes) {
        lagBytes = isOpen() ? bytes : 0;
        limits.checkOutput(client);
        reportFootprint();
    }

    /** Lets TCP gather small writes, at the price of a delay. */
    public void enableNagle() {
        link().enableNagle();
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        if (admitOutput(length)) {
            link().write(bytes, offset, length);
        }
    }

    @Override
    public void writeLeased(byte[] bytes, int offset, int length, Lease lease) {
        if (!admitOutput(length)) {
            lease.release();
            return;
        }
        leases = leases == null ? new OutputLeases() : leases;
        leases.add(lease, outputBytes);
        link().writeShared(bytes, offset, length);
    }

    @Override
    public void onError(String message) {
        statistics.countError(message);
    }

    public void attach(Link attached) {
        link = attached;
    }

    /** Holds further replies back from the socket, until the returned action is run. */
    public Runnable withholdReplies() {
        replies.commit();
        WithheldLink withheld = new WithheldLink(link());
        link = withheld;
        return () -> link = withheld.release();
    }

    /** Drops the replies from here on, or stops dropping them. */
    public void setMuted(boolean muted) {
        replies.commit();
        this.muted = muted;
    }

    public boolean isMuted() {
        return muted;
    }

    /** Runs a writer with replies turned on. CLIENT REPLY OFF silences replies, but must not silence pushes. */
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

    @Override
    public void resume() {
        if (isReady()) {
            // The time for which the server kept it waiting does not count towards its timeout.
            lastActiveNanos = clock.nanos();
            heldRequestBytes = 0;
            reportFootprint();
            link().resume();
        }
    }

    void close(boolean flush) {
        if (state != State.CLOSED) {
            link().close(flush);
            onClosed();
        }
    }

    @Override
    public void beginInput(int count) {
        clock.refresh();
        registry.releaseClosed();
        if (count > 0) {
            lastActiveNanos = clock.nanos();
            lastInputNanos = lastActiveNanos;
            statistics.add(Counter.READS, 1);
            statistics.add(Counter.INPUT_BYTES, count);
            statistics.add(Counter.REPLICATION_INPUT_BYTES, client.isReplicationPeer() ? count : 0);
            receivedBytes += count;
            reads++;
        }
    }

    @Override
    public boolean isReady() {
        return isOpen() && !client.isHeld();
    }

    /** Counts a request that the client is held at, of which the server keeps a copy until the client is resumed. */
    public void countHeldRequest(Request request) {
        if (isOpen()) {
            heldRequestBytes = request.footprint();
            reportFootprint();
        }
    }

    @Override
    public void onMalformed(ProtocolException malformed) {
        client.reply().error("ERR " + malformed.getMessage());
        closeAfterReply();
    }

    @Override
    public void onOutOfMemory() {
        if (state != State.CLOSED) {
            limits.drop(client, Counter.EVICTED_CLIENTS, "the heap had no room for its request");
        }
    }

    @Override
    public void endInput(long heldBytes) {
        replies.commit();
        if (heldBytes != inputBytes) {
            holdInput(heldBytes);
        }
    }

    @Override
    public boolean holdInput(long bytes) {
        if (isOpen()) {
            inputBytes = bytes;
            checkInput();
        }
        return isOpen();
    }

    /** Notes the heap that the link needs beside the input itself. It counts towards all clients' memory only. */
    @Override
    public void reserve(long bytes) {
        if (bytes != reservedBytes && isOpen()) {
            reservedBytes = bytes;
            reportFootprint();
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
        if (limits.checkInput(client, inputBytes + retainedBytes)) {
            reportFootprint();
        }
    }

    @Override
    public long maxArgumentLength() {
        return limits.maxArgumentLength();
    }

    @Override
    public boolean isUnauthenticated() {
        return client.needsAuthentication();
    }

    /** A peer that has only shut its sending side still gets the replies owed. */
    @Override
    public void onEndOfInput() {
        closeAfterReply();
    }

    @Override
    public void onSent(int count) {
        statistics.add(Counter.WRITES, 1);
        statistics.add(Counter.OUTPUT_BYTES, count);
        statistics.add(Counter.REPLICATION_OUTPUT_BYTES, client.isReplicationPeer() ? count : 0);
        sentBytes += count;
        if (state != State.CLOSED) {
            lastActiveNanos = clock.nanos();
            outputBytes -= count;
            if (leases != null) {
                leases.onSent(count);
            }
            reportFootprint();
        }
    }

    @Override
    public void onClosed() {
        if (state != State.CLOSED) {
            state = State.CLOSED;
            inputBytes = 0;
            heldRequestBytes = 0;
            reservedBytes = 0;
            retainedBytes = 0;
            outputBytes = 0;
            lagBytes = 0;
            reportFootprint();
            registry.onClosed(client);
        }
    }

    OutputLimitCheck outputLimitCheck() {
        return outputLimitCheck;
    }

    /** Counts a reply's bytes before they are queued, and returns whether they should be. */
    private boolean admitOutput(int length) {
        if (muted || !isOpen() || client.isReplicationPeer()) {
            return false;
        }
        outputBytes += length;
        unmeasuredReplyBytes += length;
        limits.checkOutput(client);
        reportFootprint();
        return isOpen();
    }

    /** Adds up what it holds and reports the change, which may close this client or another. */
    private void reportFootprint() {
        long bytes = inputBytes
                + heldRequestBytes
                + reservedBytes
                + retainedBytes
                + (outputBytes == 0 ? 0 : outputBytes + OUTPUT_BLOCK);
        long growth = bytes - accountedBytes;
        long exempt = client.isExemptFromEviction() ? bytes : 0;
        long exemptGrowth = exempt - exemptBytes;
        accountedBytes = bytes;
        exemptBytes = exempt;
        if (owedBytes() <= OUTPUT_BLOCK) {
            outputLimitCheck.onDrained();
        }
        limits.onFootprintChanged(this, growth, exemptGrowth);
    }

    private Link link() {
        return Objects.requireNonNull(link);
    }
}
