package io.aevum.server.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Words;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RequestParserTest {
    private long budget = Long.MAX_VALUE;
    private final RequestParser parser = new RequestParser(new RequestLimits() {
        @Override
        public long maxArgumentLength() {
            return 512 << 20;
        }

        @Override
        public boolean isUnauthenticated() {
            return false;
        }

        @Override
        public boolean mayHold(long bytes) {
            return bytes <= budget;
        }
    });
    private final Request scratch = new Request();
    private final List<List<String>> parsed = new ArrayList<>();
    private String tail = "";

    @Property(seed = "5", tries = 200)
    void requestsComeOutWholeHoweverTheirBytesAreSplit(@ForAll long seed) throws ProtocolException {
        Random random = new Random(seed);
        parsed.clear();
        List<List<String>> sent = new ArrayList<>();
        StringBuilder wire = new StringBuilder();
        for (int i = 0; i < 8; i++) {
            List<String> words = IntStream.range(0, 1 + random.nextInt(12))
                    .mapToObj(ignored -> randomWord(random))
                    .toList();
            sent.add(words);
            wire.append(List.of("", "\r\n", "*0\r\n", "*-1\r\n").get(random.nextInt(4)));
            wire.append('*').append(words.size()).append("\r\n");
            words.forEach(word -> wire.append("$" + word.length() + "\r\n" + word + "\r\n"));
        }
        for (int start = 0; start < wire.length(); ) {
            int end = Math.min(wire.length(), start + 1 + random.nextInt(1 << random.nextInt(17)));
            feed(wire.substring(start, end));
            start = end;
        }
        assertThat(parsed).isEqualTo(sent);
        assertThat(tail).isEmpty();
        assertThat(parser.heldBytes()).isZero();
    }

    @Property(seed = "9", tries = 500)
    void anInlineRequestIsTheWordsOfItsLine(@ForAll long seed) throws ProtocolException {
        Random random = new Random(seed);
        parsed.clear();
        StringBuilder line = new StringBuilder();
        String alphabet = random.nextBoolean() ? "ab\\  " : "ab\\  \t\r\f\0ÿ";
        random.ints(random.nextInt(12), 0, alphabet.length()).forEach(index -> line.append(alphabet.charAt(index)));
        line.append(random.nextBoolean() ? "\r" : "");

        feed(line + "\n");

        assertThat(parsed.isEmpty() ? List.of() : parsed.get(0)).isEqualTo(Words.split(line.toString()));
    }

    @Example
    void memoryFollowsTheBytesThatArriveAndNotTheLengthsDeclared() throws ProtocolException {
        feed("*2000000000\r\n$500000000\r\n");
        assertThat(parser.heldBytes()).isZero();
        feed("x".repeat(1000));
        assertThat(parser.heldBytes()).isBetween(1000L, 4004L);
    }

    @Example
    void aRefusedArgumentIsNotStored() throws ProtocolException {
        budget = 100_000;
        feed("*1\r\n$1000000\r\n" + "x".repeat(50_000));
        feed("x".repeat(200_000));
        assertThat(parser.heldBytes()).isBetween(50_000L, budget);
    }

    private static String randomWord(Random random) {
        char[] word = new char[random.nextInt(10) == 0 ? 32_760 + random.nextInt(20) : random.nextInt(6)];
        for (int i = 0; i < word.length; i++) {
            word[i] = "\r\n$*1a\0ÿ".charAt(random.nextInt(8));
        }
        return new String(word);
    }

    /** Offers bytes as a connection does, and then scribbles on the buffer as the next read would. */
    private void feed(String bytes) throws ProtocolException {
        ByteBuffer input = ByteBuffer.wrap(Slice.of(tail + bytes).array());
        for (Request next = parser.next(input, scratch); next != null; next = parser.next(input, scratch)) {
            parsed.add(IntStream.range(0, next.count())
                    .mapToObj(next::get)
                    .map(Slice::toString)
                    .toList());
        }
        tail = Slice.of(input.array(), input.position(), input.remaining()).toString();
        Arrays.fill(input.array(), (byte) '#');
    }
}
