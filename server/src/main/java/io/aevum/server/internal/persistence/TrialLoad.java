package io.aevum.server.internal.persistence;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.rdb.RdbReader;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a snapshot to its end in little memory, to learn whether it loads and whether the heap can hold it, before
 * other data is dropped for its sake. It must end with {@link #close}.
 */
public final class TrialLoad implements AutoCloseable {
    /**
     * The most data that is loaded. It is above the limit for clients' writes, so that a server can load whatever one
     * with the same heap holds.
     */
    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 16 * 13;

    private static final long KEPT_BYTES = MAX_BYTES / 100;

    private final Keyspace scratch;
    private final List<Slice> libraries = new ArrayList<>();
    private final RdbReader reader;
    private final long emptyBytes;
    private long bytesFlushed;

    /** Borrows memory from a keyspace's store, and leaves that keyspace alone. */
    public TrialLoad(RdbInput in, Keyspace keyspace) throws IOException {
        this.scratch = new Keyspace(keyspace.store(), keyspace.clock());
        this.reader =
                new RdbReader(in, keyspace.store().config(), scratch, source -> libraries.add(source.copy()), false);
        this.emptyBytes = scratch.footprint();
        reader.onlyCheck();
    }

    /** Throws if a snapshot's data takes more than this server can hold. */
    public static void requireRoomFor(long bytes) throws IOException {
        if (bytes > MAX_BYTES) {
            throw new IOException("the heap is too small for its data; raise -Xmx");
        }
    }

    /** As {@link RdbReader#next}. */
    public boolean next() throws IOException {
        boolean hasMore = reader.next();
        requireRoomFor(bytesFlushed + scratch.footprint() + reader.bytesNotStored());
        if (scratch.footprint() - emptyBytes > KEPT_BYTES) {
            reader.storeWaitingKeys();
            bytesFlushed += scratch.footprint() - emptyBytes;
            scratch.flush(scratch.databases());
        }
        return hasMore;
    }

    /** The sources of the libraries of functions. */
    public List<Slice> libraries() {
        return libraries;
    }

    /** As {@link RdbReader#streamDatabase}. */
    public long streamDatabase() {
        return reader.streamDatabase();
    }

    @Override
    public void close() {
        reader.abandon();
        scratch.flush(scratch.databases());
    }
}
