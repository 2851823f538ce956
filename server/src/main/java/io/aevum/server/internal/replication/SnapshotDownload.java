package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.persistence.SpoolFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes a primary's snapshot from the socket to a file: a length and that many bytes, or a mark, the bytes and the
 * mark.
 */
public final class SnapshotDownload {
    /** The total of a diskless snapshot. */
    private static final long UNKNOWN = -1;

    private static final Pattern HEADER = Pattern.compile("\\$(?:(\\d{1,18})|EOF:(.{40}))", Pattern.DOTALL);

    private final SpoolFile spool;
    private @Nullable ByteBuffer mark;
    private long total = UNKNOWN;
    private long received;

    SnapshotDownload(SpoolFile spool) {
        this.spool = spool;
    }

    /** Its size, or -1 if that is not known. */
    public long total() {
        return total;
    }

    public long received() {
        return received;
    }

    /** Returns whether it has all come. What follows it is left in the input. */
    boolean consume(ByteBuffer input) throws IOException {
        if (mark == null && total == UNKNOWN && !readHeader(input)) {
            return false;
        }
        if (mark == null) {
            keep(input, (int) Math.min(total - received, input.remaining()));
            return received == total;
        }
        // The primary sends nothing after the mark until it hears from us, so only the last bytes can be it.
        keep(input, Math.max(input.remaining() - RandomId.LENGTH, 0));
        boolean ended = input.equals(mark);
        input.position(ended ? input.limit() : input.position());
        return ended;
    }

    private boolean readHeader(ByteBuffer input) throws IOException {
        String line = ControlMessages.readLine(input);
        if (line == null) {
            return false;
        }
        Matcher header = HEADER.matcher(line);
        if (!header.matches()) {
            throw new IOException("it sent " + Words.quote(line) + " in place of a snapshot");
        }
        if (header.group(1) != null) {
            total = Long.parseLong(header.group(1));
        } else {
            mark = ByteBuffer.wrap(header.group(2).getBytes(StandardCharsets.ISO_8859_1));
        }
        return true;
    }

    private void keep(ByteBuffer input, int count) throws IOException {
        spool.write(input.slice(input.position(), count));
        input.position(input.position() + count);
        received += count;
    }
}
