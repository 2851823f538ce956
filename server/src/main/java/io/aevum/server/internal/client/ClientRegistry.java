package io.aevum.server.internal.client;

import io.aevum.server.internal.protocol.ReplyBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The connected clients, by id. It tells each feature that keeps state for a client, such as pub/sub or WATCH, when to
 * release that state: after the client has closed, at RESET, and when it becomes a replica.
 */
public final class ClientRegistry {
    /** An id that no connected client has. Internal clients, such as the one that replays a log, have it too. */
    public static final long NO_ID = 0;

    private final ReplyBuffer replies;
    private final Map<Long, Client> byId = new LinkedHashMap<>();
    private final ArrayDeque<Client> closed = new ArrayDeque<>();
    private final List<Consumer<Client>> releasers = new ArrayList<>();
    private long runningClientId = NO_ID;

    /** Takes the buffer in which all connected clients' replies are encoded. */
    public ClientRegistry(ReplyBuffer replies) {
        this.replies = replies;
    }

    public int count() {
        return byId.size();
    }

    /** A copy, from the oldest to the newest, so that the caller may close some on the way. */
    public List<Client> all() {
        return List.copyOf(byId.values());
    }

    public @Nullable Client find(long id) {
        return byId.get(id);
    }

    /** Lists a client until its connection closes. */
    public void add(Client client) {
        byId.put(client.id(), client);
    }

    /** The id of the client whose command is running, or {@link #NO_ID}. */
    public long runningClientId() {
        return runningClientId;
    }

    public void setRunningClientId(long id) {
        runningClientId = id;
    }

    /**
     * Registers what releases a feature's state for a client. A limit can close a client in the middle of anything, so
     * for a closed client this is called a little later, between commands, when no list of clients is being walked.
     */
    public void onRelease(Consumer<Client> releaser) {
        releasers.add(releaser);
    }

    /** Has the features release the clients that have closed since the last call. */
    public void releaseClosed() {
        for (Client client = closed.poll(); client != null; client = closed.poll()) {
            release(client);
        }
    }

    /** RESET: makes a client like one that has just connected. */
    public void reset(Client client) {
        release(client);
        client.reset();
    }

    /**
     * From now on the client gets no reply and no push, but only what is given to
     * {@link ClientConnection#sendToReplica}.
     */
    public void convertToReplica(Client client) {
        replies.commit();
        release(client);
        client.becomeReplica();
    }

    /** Closes a client at another's command. One that closes itself gets the reply to that command first. */
    public void kill(Client victim, Client killer) {
        if (victim.equals(killer)) {
            victim.connection().closeAfterReply();
        } else {
            victim.connection().close();
            releaseClosed();
        }
    }

    /** Moves the replies encoded so far from the shared buffer to their client's connection, which then counts them. */
    public void commitReplies() {
        replies.commit();
    }

    /** Closes every client that is owed a reply, which is the only way to take one back. */
    public void withdrawReplies() {
        replies.commit();
        all().stream()
                .filter(client -> client.connection().outputBytes() > 0)
                .forEach(client -> client.connection().close());
    }

    /** Sends each client what its socket will take of the replies owed, and closes it. */
    public void closeAll() {
        replies.commit();
        all().forEach(client -> client.connection().close(true));
    }

    void onClosed(Client client) {
        byId.remove(client.id());
        closed.add(client);
    }

    private void release(Client client) {
        releasers.forEach(releaser -> releaser.accept(client));
    }
}
