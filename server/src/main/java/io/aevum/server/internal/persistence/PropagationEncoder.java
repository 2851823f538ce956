package io.aevum.server.internal.persistence;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Encodes propagated commands in RESP for the append-only file or the replicas. It adds SELECT when the database
 * changes, and MULTI and EXEC around a unit of several commands.
 */
public final class PropagationEncoder {
    private static final int NO_DATABASE = -1;
    private static final Request MULTI = Request.of(List.of(Slice.of("MULTI")));
    private static final Request EXEC = Request.of(List.of(Slice.of("EXEC")));

    private final RdbOutput currentUnit = new RdbOutput();
    private final RdbOutput finishedUnits = new RdbOutput();
    private final byte[] header = new byte[1 + Decimals.MAX_LENGTH + 2];
    private int commandsInUnit;
    private int selected = NO_DATABASE;
    private long stampedSecond;

    public void append(int databaseIndex, Request request) {
        if (databaseIndex != selected) {
            selected = databaseIndex;
            encode(Request.of(List.of(Slice.of("SELECT"), Slice.of(databaseIndex))), currentUnit);
        }
        encode(request, currentUnit);
        commandsInUnit++;
    }

    /** Has the next command say its database again, for a reader who starts here. */
    public void forgetSelection() {
        selected = NO_DATABASE;
    }

    /** Notes the time before the unit in progress, at most once a second, for {@code redis-check-aof} to cut at. */
    void stamp(long second) {
        if (second > stampedSecond) {
            stampedSecond = second;
            finishedUnits.write(Slice.of("#TS:" + second + "\r\n"));
        }
    }

    public void endUnit() {
        if (commandsInUnit > 1) {
            encode(MULTI, finishedUnits);
            encode(EXEC, currentUnit);
        }
        if (commandsInUnit > 0) {
            currentUnit.moveTo(finishedUnits);
        }
        commandsInUnit = 0;
    }

    /** The bytes that it holds, those of the unit in progress included. */
    public long pendingBytes() {
        return currentUnit.size() + finishedUnits.size();
    }

    /** The bytes of the units that have ended. */
    long size() {
        return finishedUnits.size();
    }

    /** Hands over the units that have ended. */
    List<ByteBuffer> take() {
        return finishedUnits.take();
    }

    /** Like {@link #take}, for a receiver that copies the bytes, so that the buffers can be reused. */
    public void drainTo(RdbOutput.Drain drain) {
        finishedUnits.drainTo(drain);
    }

    private void encode(Request request, RdbOutput out) {
        writeHeader('*', request.count(), out);
        for (int i = 0; i < request.count(); i++) {
            writeHeader('$', request.get(i).length(), out);
            out.write(request.get(i));
            out.write('\r');
            out.write('\n');
        }
    }

    private void writeHeader(char marker, int number, RdbOutput out) {
        header[0] = (byte) marker;
        int end = Decimals.write(number, header, 1);
        header[end] = '\r';
        header[end + 1] = '\n';
        out.write(header, 0, end + 2);
    }
}
