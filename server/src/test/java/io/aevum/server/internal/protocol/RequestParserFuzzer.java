package io.aevum.server.internal.protocol;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A target for {@code bin/fuzz}: any bytes give the same requests and the same error, however they are split. */
public final class RequestParserFuzzer {
    private record Limits(long maxArgumentLength, boolean isUnauthenticated) implements RequestLimits {
        @Override
        public boolean mayHold(long bytes) {
            return true;
        }
    }

    private RequestParserFuzzer() {}

    /** The first byte chooses the limits and the size of the pieces, and the rest is what a client sends. */
    public static void fuzzerTestOneInput(byte[] data) {
        if (data.length > 0) {
            Limits limits = new Limits(512 << 20, data[0] < 0);
            byte[] wire = Arrays.copyOfRange(data, 1, data.length);
            List<String> whole = parse(wire, wire.length, limits);
            List<String> split = parse(wire, 1 + (data[0] & 0x3f), limits);
            if (!whole.equals(split)) {
                throw new AssertionError("whole: " + whole + ", in pieces: " + split);
            }
        }
    }

    private static List<String> parse(byte[] wire, int pieceLength, RequestLimits limits) {
        RequestParser parser = new RequestParser(limits);
        Request scratch = new Request();
        List<String> outcome = new ArrayList<>();
        try {
            for (int start = 0, end = 0; end < wire.length; ) {
                end = Math.min(wire.length, end + pieceLength);
                ByteBuffer input = ByteBuffer.wrap(Arrays.copyOfRange(wire, start, end));
                for (Request next = parser.next(input, scratch); next != null; next = parser.next(input, scratch)) {
                    outcome.add(IntStream.range(0, next.count())
                            .mapToObj(next::get)
                            .toList()
                            .toString());
                }
                if (parser.heldBytes() > 65_536 + 64L * end) {
                    throw new AssertionError(parser.heldBytes() + " bytes are held for " + end + " received");
                }
                start += input.position();
                Arrays.fill(input.array(), (byte) '#');
            }
        } catch (ProtocolException e) {
            outcome.add(e.getMessage());
        }
        return outcome;
    }
}
