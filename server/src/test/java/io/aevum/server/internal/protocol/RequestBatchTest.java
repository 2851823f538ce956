package io.aevum.server.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RequestBatchTest {
    private static final String NOISE = "*$\r\n-+019 a";

    private final RequestBatch batch = new RequestBatch();

    @Property(seed = "11", tries = 2000)
    void whatItTakesIsWhatTheParserWouldHaveTaken(@ForAll long seed) throws ProtocolException {
        Random random = new Random(seed);
        StringBuilder wire = pipeline(random, 1 + random.nextInt(50));
        for (int faults = random.nextInt(3); faults > 0; faults--) {
            int at = random.nextInt(wire.length());
            wire.replace(at, at + random.nextInt(2), noise(random, random.nextInt(3)));
        }
        int limit = random.nextBoolean() ? wire.length() : random.nextInt(wire.length());

        takeBesideTheParser(wire.toString(), limit);
    }

    @Property(seed = "12", tries = 50)
    void itTakesAllOfAUsualPipeline(@ForAll long seed) throws ProtocolException {
        String wire = pipeline(new Random(seed), 100).toString();

        assertThat(takeBesideTheParser(wire, wire.length())).isEqualTo(100);
    }

    @Example
    void itLeavesTheUnusualToTheParser() throws ProtocolException {
        for (String wire : List.of(
                "PING\r\n",
                "*0\r\n",
                "*-1\r\n",
                "*01\r\n$1\r\na\r\n",
                "*1\r\n$01\r\na\r\n",
                "*1\r\n$1\r\na\r",
                "*1\r\n$100000\r\n" + "a".repeat(100_000) + "\r\n",
                "*1025\r\n" + "$1\r\na\r\n".repeat(1025))) {
            assertThat(takeBesideTheParser(wire, wire.length())).isZero();
        }
    }

    /** Returns how many requests the batch took. */
    private int takeBesideTheParser(String wire, int limit) throws ProtocolException {
        ByteBuffer input = ByteBuffer.wrap(Slice.of(wire).array(), 0, limit);
        ByteBuffer parserInput = input.duplicate();
        RequestParser parser = new RequestParser(new Unlimited());
        int taken = 0;
        while (batch.fill(input)) {
            for (int i = 0; i < batch.size(); i++, taken++) {
                Request request = batch.take(i, input);
                Request expected = parser.next(parserInput, new Request());
                assertThat(expected).isNotNull();
                assertThat(request.words(0, request.count())).isEqualTo(expected.words(0, expected.count()));
                assertThat(request.words(0, request.count()))
                        .allMatch(word -> word.keyedHash() == word.copy().keyedHash());
                assertThat(input.position()).isEqualTo(parserInput.position());
            }
        }
        assertThat(input.position()).isEqualTo(parserInput.position());
        return taken;
    }

    private static StringBuilder pipeline(Random random, int requests) {
        StringBuilder wire = new StringBuilder();
        for (int i = 0; i < requests; i++) {
            int words = 1 + random.nextInt(random.nextInt(10) == 0 ? 400 : 4);
            wire.append('*').append(words).append("\r\n");
            for (int word = 0; word < words; word++) {
                int length = random.nextInt(random.nextInt(20) == 0 ? 200 : 12);
                wire.append("$" + length + "\r\n" + noise(random, length) + "\r\n");
            }
        }
        return wire;
    }

    private static String noise(Random random, int length) {
        StringBuilder noise = new StringBuilder();
        random.ints(length, 0, NOISE.length()).forEach(index -> noise.append(NOISE.charAt(index)));
        return noise.toString();
    }

    private static final class Unlimited implements RequestLimits {
        @Override
        public long maxArgumentLength() {
            return Integer.MAX_VALUE;
        }

        @Override
        public boolean isUnauthenticated() {
            return false;
        }

        @Override
        public boolean mayHold(long bytes) {
            return true;
        }
    }
}
