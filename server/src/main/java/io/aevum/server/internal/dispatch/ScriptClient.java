package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientFactory;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Peer;
import io.aevum.server.internal.transport.ServerStatistics;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The client that a script's commands run as. It has no connection: each reply is kept for the script to read. */
public final class ScriptClient implements ReplySink {
    private static final int USUAL_SIZE = 4096;
    private static final long MAX_REPLY = Math.min(Runtime.getRuntime().maxMemory() / 8, Integer.MAX_VALUE / 2);

    private final CommandRunner runner;
    private final ServerStatistics statistics;
    private final ReplyBuffer buffer = new ReplyBuffer();
    private final Client client;
    private @Nullable Client caller;
    private byte[] reply = new byte[USUAL_SIZE];
    private int length;
    private boolean overflowed;

    public ScriptClient(ClientFactory factory, CommandRunner runner, ServerStatistics statistics) {
        this.runner = runner;
        this.statistics = statistics;
        this.client = factory.newInternalClient(Peer.SCRIPT, factory.newReply(buffer, this));
    }

    /** Starts a script: as the caller's user, in its database, and in RESP2. */
    public void actFor(Client newCaller) {
        caller = newCaller;
        client.actFor(newCaller);
        client.reply().setProtocol(Reply.RESP2);
    }

    /** Ends a script. */
    public void release() {
        caller = null;
        reply = reply.length > USUAL_SIZE ? new byte[USUAL_SIZE] : reply;
    }

    /** The index of the database that the script has selected. */
    public int database() {
        return client.db().index();
    }

    public void setProtocol(int version) {
        client.reply().setProtocol(version);
    }

    public boolean speaksResp3() {
        return client.reply().isResp3();
    }

    /** Runs an admitted command, and returns its reply, which is valid until the next. */
    public Slice run(Command command, Request request, boolean logged, boolean replicated) {
        length = 0;
        overflowed = false;
        runner.runFromScript(client, caller, command, request, logged, replicated);
        return collect();
    }

    /** Counts a command as refused, and returns the error as its reply. */
    public Slice refuse(Command command, String error) {
        length = 0;
        overflowed = false;
        command.statistics().countRejection();
        client.reply().error(error);
        return collect();
    }

    @Override
    public void write(byte[] bytes, int offset, int count) {
        overflowed |= (long) length + count > MAX_REPLY;
        if (!overflowed) {
            if (count > reply.length - length) {
                reply = Arrays.copyOf(reply, length + count + length / 2);
            }
            System.arraycopy(bytes, offset, reply, length, count);
            length += count;
        }
    }

    @Override
    public void writeLeased(byte[] bytes, int offset, int count, Lease lease) {
        write(bytes, offset, count);
        lease.release();
    }

    @Override
    public void onError(String message) {
        statistics.countError(message);
    }

    private Slice collect() {
        buffer.commit();
        if (overflowed) {
            throw new CommandException("ERR not enough memory for the command's reply");
        }
        return Slice.of(reply, 0, length);
    }
}
