package io.aevum.server.internal.rdb;

import java.util.Map;

/**
 * The place in a stream of replication that a snapshot's data stands at, which lets a restarted server go on from there.
 *
 * @param databaseIndex the database that the stream has selected
 */
public record ReplicationPosition(String id, long offset, int databaseIndex) {
    static final String ID_FIELD = "repl-id";
    static final String OFFSET_FIELD = "repl-offset";

    /** Its fields for the header of a file. */
    public Map<String, Object> fields() {
        return Map.of(ID_FIELD, id, OFFSET_FIELD, offset, RdbReader.STREAM_DATABASE, databaseIndex);
    }
}
