package io.aevum.bench.cache;

import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;

/** Data of one shape, in any amount. */
@FunctionalInterface
interface Data {
    /** Stores so many keys or elements. */
    void storeIn(ServerProcess server, long count) throws IOException;
}
