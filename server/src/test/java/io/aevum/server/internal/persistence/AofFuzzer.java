package io.aevum.server.internal.persistence;

import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A target for {@code bin/fuzz}: any bytes are refused in good order, and nothing runs but the whole units before. */
public final class AofFuzzer {
    private AofFuzzer() {}

    private record Outcome(List<String> commands, int goodLength) {}

    public static void fuzzerTestOneInput(byte[] data) throws IOException {
        Outcome whole = read(data, data.length);
        Outcome cut = read(data, whole.goodLength);
        if (!cut.equals(whole)) {
            throw new AssertionError(whole + " became " + cut + " once it was cut");
        }
    }

    private static Outcome read(byte[] data, int length) throws IOException {
        List<String> commands = new ArrayList<>();
        RdbInput in = new RdbInput(new ByteArrayInputStream(data), length);
        AofReader reader = new AofReader(
                in, request -> commands.add(request.words(0, request.count()).toString()));
        int goodLength = 0;
        try {
            while (in.remaining() > 0) {
                reader.replayUnit();
                goodLength = (int) in.offset();
            }
        } catch (CorruptDataException | EOFException refused) {
            reader.restEndsInWholeCommand();
        }
        return new Outcome(commands, goodLength);
    }
}
