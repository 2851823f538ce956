package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The replication id, the offset and the backlog. The id names a stream of changes, the offset says how much of that
 * stream the data includes, and the backlog holds its last bytes. The same id and offset mean the same data on every
 * server.
 *
 * <p>An offset here is the count of bytes so far. The protocol often speaks of the next byte, which is one more.
 */
public final class ReplicationHistory {
    private static final String NO_ID = "0".repeat(RandomId.LENGTH);
    private static final long NO_OFFSET = -1;

    private @Nullable String id;
    private String formerId = NO_ID;
    private long firstByteOfId = NO_OFFSET;
    private @Nullable SharedStreamBuffer backlog;
    private long offsetWithoutBacklog;
    private int databaseIndex;

    ReplicationHistory() {}

    public String id() {
        if (id == null) {
            id = RandomId.next();
        }
        return id;
    }

    /** The id that the stream had before the last promotion. */
    public String formerId() {
        return formerId;
    }

    /** The first byte that came after the last promotion, or -1. */
    public long firstByteOfId() {
        return firstByteOfId;
    }

    public long offset() {
        return backlog == null ? offsetWithoutBacklog : backlog.end();
    }

    /** Whether changes are being counted. Until a server has had a replica or a primary, they are not. */
    public boolean hasBacklog() {
        return backlog != null;
    }

    public long firstByteOfBacklog() {
        return backlog == null ? 0 : backlog.start() + 1;
    }

    public long backlogLength() {
        return backlog == null ? 0 : backlog.size();
    }

    public long footprint() {
        return backlog == null ? 0 : backlog.footprint();
    }

    SharedStreamBuffer backlog() {
        return Objects.requireNonNull(backlog);
    }

    /** On a replica, the database that its primary's stream has selected. */
    int databaseIndex() {
        return databaseIndex;
    }

    void setDatabaseIndex(int index) {
        databaseIndex = index;
    }

    /**
     * Whether a replica with this id and offset can have a partial sync, because the backlog holds all that it lacks.
     */
    boolean canContinueFrom(String otherId, long offset) {
        boolean isOurs =
                otherId.equalsIgnoreCase(id()) || (otherId.equalsIgnoreCase(formerId) && offset < firstByteOfId);
        return isOurs && backlog != null && offset >= backlog.start() && offset <= backlog.end();
    }

    /** Starts a new backlog at an id and offset, and forgets the former id. */
    void begin(String newId, long offset) {
        forget();
        id = newId;
        backlog = new SharedStreamBuffer(offset);
    }

    /** Continues the stream under a new id. A replica that has the old id can still get a partial sync. */
    void changeId(String newId) {
        formerId = id();
        firstByteOfId = offset() + 1;
        id = newId;
    }

    /**
     * Drops the id and the backlog. Call it before the data changes without the offset moving, so that no replica
     * continues from the old id.
     */
    void forget() {
        offsetWithoutBacklog = offset();
        backlog = null;
        id = null;
        formerId = NO_ID;
        firstByteOfId = NO_OFFSET;
    }
}
