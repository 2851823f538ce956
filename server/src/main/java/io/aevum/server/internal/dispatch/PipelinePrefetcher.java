package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestBatch;
import java.nio.ByteBuffer;

/**
 * Runs a pipeline in batches, and has each batch's keys brought into the cache before its first command. In a large
 * table a look-up waits for memory three times, and that is most of what a GET costs. Side by side, the waits overlap.
 */
final class PipelinePrefetcher {
    private final RequestBatch batch = new RequestBatch();
    private final Dispatcher dispatcher;
    private final Request scratch;

    /**
     * Whether a batch is running. A slow script lets other clients' requests in from the middle of one, and those run
     * without prefetching.
     */
    private boolean running;

    PipelinePrefetcher(Dispatcher dispatcher, Request scratch) {
        this.dispatcher = dispatcher;
        this.scratch = scratch;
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
            while (mayRun(client) && batch.fill(input)) {
                runBatch(client, input);
            }
        } finally {
            running = false;
        }
    }

    private void runBatch(Client client, ByteBuffer input) {
        Database database = client.db();
        if (batch.size() > 1 && database.outgrowsCache()) {
            database.prefetch(batch.hashKeys(input), batch.size());
        }
        while (batch.hasNext() && mayRun(client)) {
            dispatcher.execute(client, batch.next(input, scratch));
        }
    }

    private static boolean mayRun(Client client) {
        return client.connection().isReady() && !client.needsAuthentication();
    }
}
