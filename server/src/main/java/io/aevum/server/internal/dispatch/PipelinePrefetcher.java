package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.catalog.MemberSpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.LookAhead;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestBatch;
import io.aevum.server.internal.structures.HashTable;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a pipeline in batches. Before a batch's first command, it has the batch's keys brought into the processor's
 * cache, and then the members that the batch names in large collections. Waiting for memory is most of what a GET
 * costs, and side by side the waits overlap.
 */
final class PipelinePrefetcher {
    /** A lone request with fewer words has too few keys or members to overlap. */
    private static final int LEAST_WORDS_ALONE = 4;

    private final RequestBatch batch = new RequestBatch();
    private final LookAhead lookAhead = new LookAhead();
    private final Dispatcher dispatcher;
    private final CommandTable table;

    /** The command of each request in the batch, or null for one that is unknown. */
    private final @Nullable Command[] commands = new Command[RequestBatch.MAX_REQUESTS];

    /**
     * Whether a batch is running. A slow script lets other clients' requests in from the middle of one, and those run
     * without prefetching.
     */
    private boolean running;

    PipelinePrefetcher(Dispatcher dispatcher) {
        this.dispatcher = dispatcher;
        this.table = dispatcher.table();
    }

    /**
     * Runs the requests at the front of the input that {@link RequestBatch} can parse, for as long as the client is
     * ready. The input must start with a request.
     */
    void run(Client client, ByteBuffer input) {
        if (running) {
            return;
        }
        running = true;
        try {
            while (input.hasRemaining() && mayRun(client) && batch.fill(input)) {
                runBatch(client, input);
            }
        } finally {
            running = false;
        }
    }

    /** Frees the memory that unusually long input has left behind. */
    void trim() {
        if (!running) {
            batch.trim();
        }
    }

    private void runBatch(Client client, ByteBuffer input) {
        boolean namesMembers = findCommands();
        if (batch.size() > 1 || batch.peek(0).count() >= LEAST_WORDS_ALONE) {
            if (LookAhead.paysForKeys(client.db())) {
                fetchKeys(client.db());
            }
            if (namesMembers) {
                fetchMembers(client.db());
            }
        }
        for (int i = 0; i < batch.size() && mayRun(client); i++) {
            dispatcher.execute(client, commands[i], batch.take(i, input));
        }
    }

    /** Returns whether any of them names members of a collection. */
    @SuppressWarnings("ReferenceEquality") // Storing a reference costs a barrier, and it is often the same one.
    private boolean findCommands() {
        boolean namesMembers = false;
        for (int i = 0; i < batch.size(); i++) {
            Command command = table.find(batch.peek(i));
            if (commands[i] != command) {
                commands[i] = command;
            }
            namesMembers |= command != null && command.memberSpec() != null;
        }
        return namesMembers;
    }

    private void fetchKeys(Database database) {
        for (int i = 0; i < batch.size(); i++) {
            Command command = commands[i];
            Request request = batch.peek(i);
            if (command == null || !command.acceptsCount(request.count())) {
                continue;
            }
            int keyIndex = command.soleKeyIndex();
            if (keyIndex == Command.NO_SOLE_KEY) {
                boolean writes = !command.is(CommandFlag.READONLY);
                command.findKeysBySpecs(
                        request, (index, flags) -> lookAhead.addKey(database, request.get(index), writes));
            } else if (keyIndex < request.count()) {
                lookAhead.addKey(database, request.get(keyIndex), command.is(CommandFlag.WRITE));
            }
        }
        lookAhead.fetch();
    }

    private void fetchMembers(Database database) {
        for (int i = 0; i < batch.size(); i++) {
            Command command = commands[i];
            MemberSpec members = command == null ? null : command.memberSpec();
            Request request = batch.peek(i);
            if (members == null || request.count() <= MemberSpec.FIRST_INDEX) {
                continue;
            }
            HashTable collection = LookAhead.largeTableOf(database, request.get(1));
            for (int word = members.lastIndex(request.count());
                    collection != null && word >= MemberSpec.FIRST_INDEX;
                    word -= members.step()) {
                lookAhead.addMember(collection, request.get(word));
            }
        }
        lookAhead.fetch();
    }

    private static boolean mayRun(Client client) {
        return client.connection().isReady() && !client.needsAuthentication();
    }
}
