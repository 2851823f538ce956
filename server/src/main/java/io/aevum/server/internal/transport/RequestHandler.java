package io.aevum.server.internal.transport;

import io.aevum.server.internal.protocol.Request;
import java.nio.ByteBuffer;

/** Runs the requests that arrive on one {@link Link}, on the main thread. */
public interface RequestHandler {
    /** Runs one request. Its arguments are valid only during the call. */
    void execute(Request request);

    /**
     * Offers unparsed input that starts with a request. The handler may parse and run any number of whole requests from
     * its front, which lets it look ahead in a pipeline. The link parses whatever is left.
     */
    void executeBatches(ByteBuffer input);
}
