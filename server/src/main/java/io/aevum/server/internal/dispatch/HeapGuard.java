package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.protocol.Request;

/**
 * Checks before a write that the heap has room for all of it: the request, what it adds to the data, and its copies for
 * the append-only file and the replicas. Those are made after the change, when it is too late to refuse.
 */
final class HeapGuard {
    private static final long HEAP = Runtime.getRuntime().maxMemory();

    /** A smaller heap has little beyond the data's limit that the JVM does not need itself. */
    private static final long ROOMY_HEAP = 128 << 20;

    /** What lies between the data's own limit and this one is for the writes in progress. */
    private static final long WRITE_LIMIT = Eviction.HEAP_LIMIT + HEAP / (HEAP < ROOMY_HEAP ? 64 : 16);

    /** A primary with the same heap admits no write while it holds this much. */
    private static final long REPLICA_LIMIT = WRITE_LIMIT + HEAP / 64;

    /** A request up to this size is covered by the check of the data's own limit. */
    private static final long SMALL_REQUEST = 64 * 1024;

    /** So that keys can still be deleted from a full heap, a write that adds no data may always take this much. */
    private static final long ALLOWANCE_FOR_REMOVAL = HEAP / 64;

    private final Eviction eviction;

    HeapGuard(Eviction eviction) {
        this.eviction = eviction;
    }

    /** For a command that a client has sent. */
    boolean admits(Client client, Command command, Request request) {
        Transaction transaction = client.transaction();
        if (transaction == null) {
            return !command.is(CommandFlag.WRITE)
                    || request.footprint() <= SMALL_REQUEST
                    || admitsWrite(client, command, request);
        }
        if (!command.is(CommandFlag.RUNS_QUEUE)
                || !transaction.includes(CommandFlag.WRITE)
                || transaction.footprint() <= SMALL_REQUEST) {
            return true;
        }
        boolean grows = transaction.includes(CommandFlag.DENYOOM);
        long encoded = transaction.encodedLength();
        return fits(transaction.footprint() + (grows ? encoded : 0) + client.bytesToPropagate(encoded), grows);
    }

    /** For a write of any size. A script may make millions, whose copies all wait for its end. */
    boolean admitsWrite(Client client, Command command, Request request) {
        boolean grows = command.is(CommandFlag.DENYOOM);
        // A long argument is stored in the array that it came in, or else copied in one step that can be refused.
        long added = grows ? request.encodedLength(SMALL_REQUEST) : 0;
        return fits(request.footprint() + added + client.bytesToPropagate(request.encodedLength()), grows);
    }

    /** For a command that this replica's primary has sent. */
    boolean admitsFromPrimary(Client primary, Command command) {
        return eviction.dataBytes() <= REPLICA_LIMIT || !primary.wouldRun(command, CommandFlag.DENYOOM);
    }

    private boolean fits(long bytes, boolean grows) {
        return eviction.dataBytes() + bytes <= WRITE_LIMIT || (!grows && bytes <= ALLOWANCE_FOR_REMOVAL);
    }
}
