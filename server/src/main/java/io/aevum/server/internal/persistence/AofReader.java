package io.aevum.server.internal.persistence;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.PackedRequests;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Reads the commands of an append-only file, a unit at a time. It is stricter than the parser for clients, since a file
 * that is not exactly right is damaged.
 */
public final class AofReader {
    private final RdbInput in;
    private final Consumer<Request> runner;
    private final byte[] digits = new byte[Decimals.MAX_LENGTH];

    /**
     * Makes a reader.
     *
     * @param runner runs one command, and throws {@link CommandException} if that fails
     */
    public AofReader(RdbInput in, Consumer<Request> runner) {
        this.in = in;
        this.runner = runner;
    }

    /**
     * Reads and runs a command, or a whole transaction, or skips an annotation.
     *
     * @throws EOFException if the file ends first, in which case nothing was run
     */
    public void replayUnit() throws IOException {
        if (skipAnnotation()) {
            return;
        }
        Request first = readCommand();
        if (!first.get(0).is("MULTI")) {
            run(first);
            return;
        }
        PackedRequests queued = new PackedRequests();
        for (Request next = readQueued(); !next.get(0).is("EXEC"); next = readQueued()) {
            queued.add(next);
        }
        try {
            queued.drainTo(runner);
        } catch (CommandException e) {
            throw failed(e);
        }
    }

    /**
     * Reads what is left after an {@link EOFException}. A length that was damaged into a large one looks like a torn
     * tail, except that the log goes on behind it to a proper end. Cutting there would lose all of that.
     */
    boolean restEndsInWholeCommand() throws IOException {
        boolean whole = false;
        while (in.remaining() > 0) {
            whole = false;
            if (in.peek() == '*') {
                whole = skipCommand();
            } else {
                in.readByte();
            }
        }
        return whole;
    }

    private boolean skipCommand() throws IOException {
        try {
            readCommand();
            return true;
        } catch (EOFException | CorruptDataException notACommand) {
            return false;
        }
    }

    private Request readQueued() throws IOException {
        for (boolean more = true; more; ) {
            more = skipAnnotation();
        }
        Request request = readCommand();
        if (request.get(0).is("MULTI")) {
            throw CorruptDataException.damaged("a transaction starts inside another");
        }
        return request;
    }

    private void run(Request request) throws CorruptDataException {
        try {
            runner.accept(request);
        } catch (CommandException e) {
            throw failed(e);
        }
    }

    private static CorruptDataException failed(CommandException e) {
        return CorruptDataException.damaged("a command in it fails with " + e.reply());
    }

    private boolean skipAnnotation() throws IOException {
        boolean found = in.peek() == '#';
        for (boolean more = found; more; ) {
            more = in.readByte() != '\n';
        }
        return found;
    }

    private Request readCommand() throws IOException {
        List<Slice> words = new ArrayList<>();
        for (long left = readHeader('*', 1); left > 0; left--) {
            words.add(Slice.owning(in.readBytes(readHeader('$', 0))));
            expect('\r');
            expect('\n');
        }
        return Request.of(words);
    }

    private long readHeader(char marker, long min) throws IOException {
        expect(marker);
        int length = 0;
        while (in.peek() >= '0' && in.peek() <= '9' && length < digits.length) {
            digits[length++] = (byte) in.readByte();
        }
        expect('\r');
        expect('\n');
        long number = Decimals.parse(digits, 0, length);
        if (number < min || number > Integer.MAX_VALUE) {
            throw CorruptDataException.damaged("there is no valid length after a '" + marker + "'");
        }
        return number;
    }

    private void expect(char wanted) throws IOException {
        int found = in.readByte();
        if (found == 0) {
            expectZerosToTheEnd();
        }
        if (found != wanted) {
            throw CorruptDataException.damaged(
                    "expected the byte " + (int) wanted + " of a command, but found " + found);
        }
    }

    /** A power cut can leave a file at its new length, with zeros in place of the last writes. That is a torn tail. */
    private void expectZerosToTheEnd() throws IOException {
        long start = in.offset() - 1;
        while (in.remaining() > 0) {
            if (in.readByte() != 0) {
                throw CorruptDataException.damaged(
                        "there are zeros in place of a command from offset " + start + ", and more after them");
            }
        }
        throw new EOFException("it ends in zeros");
    }
}
