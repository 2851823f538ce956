package io.aevum.core;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.EOFException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What a handler may do to its buffer, and to one that it has queued. */
public abstract class HandlerBufferContract extends ConnectionFixture {
    private static final String SECRET = "the password is swordfish";

    @Test
    void aBufferThatIsKeptOrReadWholeNeverShowsAnotherConnectionsBytes() throws Exception {
        List<ByteBuffer> kept = new ArrayList<>();
        Pair other = pair();
        Connection.open(loop, other.near(), (c, input) -> {
            kept.forEach(buffer -> log.add(new String(buffer.array(), US_ASCII)));
            c.write(input);
        });
        open((c, input) -> {
            kept.add(input);
            log.add(new String(input.array(), US_ASCII));
            c.write(input);
        });
        for (int round = 0; round < 2; round++) {
            assertEchoes(other, SECRET);
            assertEchoes(pair, "x");
        }
        assertThat(log).hasSize(3).noneMatch(seen -> seen.contains("swordfish"));
    }

    @Test
    void compactingKeepsWhatIsLeftAndClearingKeepsNothing() throws Exception {
        open((c, input) -> {
            while (input.remaining() >= 2) {
                log.add(take(input, 2));
            }
            if (log.contains("gh")) {
                input.clear();
            } else {
                input.compact();
            }
        });
        for (String piece : List.of("abc", "d", "e", "fghi", "jk")) {
            deliver(pair, piece);
            turn();
        }
        assertThat(log).containsExactly("ab", "cd", "ef", "gh", "jk");
    }

    @Test
    void aLimitThatIsLeftLowOrHighLosesAndRepeatsNothing() throws Exception {
        open((c, input) -> {
            log.add(take(input.limit(input.position() + 2), 2));
            if (log.size() % 2 == 0) {
                input.limit(input.capacity());
            }
        });
        for (String piece : List.of("abcd", "ef", "ghij")) {
            deliver(pair, piece);
            turn();
        }
        assertThat(log).containsExactly("ab", "cd", "ef", "gh", "ij");
    }

    @Test
    void rewindingNeverGoesBackToBytesThatWereConsumed() throws Exception {
        open((c, input) -> {
            String frame = take(input, Math.min(input.remaining(), 2));
            if (frame.length() == 2) {
                log.add(frame);
            } else {
                input.rewind();
            }
        });
        for (String piece : List.of("abc", "d")) {
            deliver(pair, piece);
            turn();
        }
        assertThat(log).containsExactly("ab", "cd");
    }

    @Test
    void flippingClosesTheConnectionAndSaysWhy() throws Exception {
        open((c, input) -> c.write(input.flip()));
        deliver(pair, "abc");
        turn();
        assertThat(closeCause).hasMessageContaining("flipped");
        assertThat(takeFailures()).hasSize(1);
    }

    @Test
    void theByteOrderIsBigEndianInEachCall() throws Exception {
        ConnectionHandler handler = (c, input) -> {
            log.add("read " + input.getInt());
            input.order(ByteOrder.LITTLE_ENDIAN);
        };
        Pair other = pair();
        Connection.open(loop, other.near(), handler);
        open(handler);
        for (Pair peer : List.of(pair, other, pair)) {
            deliver(peer, "\0\0\0\1");
            turn();
        }
        assertThat(log).containsExactly("read 1", "read 1", "read 1");
    }

    @Test
    void aHandlerThatTakesOneFrameACallGetsThemAll() throws Exception {
        open((c, input) -> log.add(input.remaining() >= 2 ? take(input, 2) : "waits"));
        deliver(pair, "aabbccd");
        turns(3);
        assertThat(log).containsExactly("aa", "bb", "cc", "waits");
    }

    @Test
    void outputThatIsFlushedBetweenTwoFramesIsNotTakenForInput() throws Exception {
        open((c, input) -> {
            log.add(take(input, 2));
            c.flush();
        });
        flood();
        connection.setWaterMarks(Long.MAX_VALUE, Long.MAX_VALUE);
        connection.flush();
        deliver(pair, "aabb");
        turn();
        assertThat(log).containsExactly("aa", "bb");
    }

    @Test
    void aTailLeftAtTheEndOfInputIsTheCauseOfTheCloseAndRepliesStillLeave() throws Exception {
        open((c, input) -> c.write(bytes(take(input, input.remaining() / 2 * 2))));
        deliver(pair, "aab");
        pair.far().shutdownOutput();
        assertThat(receiveText(pair.far(), 3)).isEqualTo("aa");
        turnUntil(() -> log.contains("close"));
        assertThat(closeCause).isInstanceOf(EOFException.class).hasMessageContaining("1 bytes left unconsumed");
    }

    @Test
    void resumingAtTheEndOfInputOffersTheTailOnceMore() throws Exception {
        pair = pair();
        Connection.open(
                loop,
                pair.near(),
                new Logging((c, input) -> {
                    if (log.contains("end")) {
                        c.write(input);
                        c.closeAfterFlush();
                    }
                }) {
                    @Override
                    public void onEndOfInput(Connection from) {
                        log.add("end");
                        from.resumeReading();
                    }
                });
        deliver(pair, "no newline");
        pair.far().shutdownOutput();
        assertThat(receiveText(pair.far(), 11)).isEqualTo("no newline");
        assertThat(log).containsExactly("end", "close");
        assertThat(closeCause).isNull();
    }

    @Test
    void sharingTheInputsArraySendsWhatItHeldThen() throws Exception {
        CompletableFuture<ByteBuffer> gate = new CompletableFuture<>();
        open((c, input) -> {
            c.writeShared(input.array(), input.position(), input.remaining());
            input.position(input.limit());
        });
        connection.writeLater(gate);
        for (String piece : List.of("one", "two")) {
            deliver(pair, piece);
            turn();
        }
        gate.complete(bytes(""));
        assertThat(receiveText(pair.far(), 6)).isEqualTo("onetwo");
    }

    @Test
    void aWorkerMayReuseItsBufferOnceItHasCompletedAResult() throws Exception {
        List<Pair> peers = List.of(pair(), pair());
        List<CompletableFuture<ByteBuffer>> results = List.of(new CompletableFuture<>(), new CompletableFuture<>());
        for (int i = 0; i < 2; i++) {
            Connection.open(loop, peers.get(i).near(), ECHO).writeLater(results.get(i));
        }
        ByteBuffer reused = ByteBuffer.allocate(8);
        resultOf(onOtherThread(() -> {
            results.get(0).complete(reused.clear().put(bytes("for A")).flip());
            return results.get(1).complete(reused.clear().put(bytes("for B")).flip());
        }));
        assertThat(receiveText(peers.get(0).far(), 5)).isEqualTo("for A");
        assertThat(receiveText(peers.get(1).far(), 5)).isEqualTo("for B");
    }

    private void assertEchoes(Pair peer, String text) throws Exception {
        deliver(peer, text);
        assertThat(receiveText(peer.far(), text.length())).isEqualTo(text);
    }
}
