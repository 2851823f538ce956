package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** HyperLogLogs and bit fields are strings, so after the same seeded commands their bytes must be the oracle's. */
class SameBytesTest {
    private static final int REGISTERS = 16_384;
    private static final int DENSE_LENGTH = 12_304;

    private final Random random = new Random(1);
    private Oracle oracle;
    private TestServer server;
    private RespClient theirs;
    private RespClient ours;

    @BeforeEach
    void start() {
        Prerequisites.oracle();
        oracle = Oracle.start();
        server = TestServer.start();
        theirs = oracle.connect();
        ours = server.connect();
    }

    @AfterEach
    void stop() {
        if (server != null) {
            server.close();
        }
        if (oracle != null) {
            oracle.close();
        }
    }

    @Test
    void aSketchTurnsDenseAtTheSameElement() {
        for (int limit : new int[] {0, 18, 20, 21, 22, 50, 101, 300, 3000}) {
            both("CONFIG", "SET", "hll-sparse-max-bytes", limit);
            both("DEL", "k");
            do {
                add("k", 1);
            } while (both("GET", "k").bytes().length != DENSE_LENGTH);
        }
    }

    @Test
    void sketchesOfEverySizeHaveTheSameBytesAndEstimates() {
        for (int limit : new int[] {3000, 100_000}) {
            both("CONFIG", "SET", "hll-sparse-max-bytes", limit);
            both("DEL", "k");
            int total = limit == 3000 ? 300_000 : 25_000;
            for (int size = 0; size < total; size += size / 10 + 1) {
                add("k", size / 10 + 1);
                both("GET", "k");
                both("PFCOUNT", "k");
                both("GET", "k");
            }
            assertThat(both("PFDEBUG", "ENCODING", "k").text()).isEqualTo(limit == 3000 ? "dense" : "sparse");
            both("PFDEBUG", "GETREG", "k");
        }
    }

    @Test
    void mergesOfEitherFormHaveTheSameBytes() {
        for (int round = 0; round < 60; round++) {
            both("CONFIG", "SET", "hll-sparse-max-bytes", pick(200, 3000, 3000, 20_000));
            both("DEL", "a", "b", "c");
            for (String key : List.of("a", "b", "c")) {
                if (random.nextInt(5) > 0) {
                    add(key, random.nextInt(1 << random.nextInt(6, 13)));
                    both("PFCOUNT", key);
                }
            }
            both("PFCOUNT", "a", "b", "c");
            both("PFMERGE", "a", "b", "c");
            both("GET", "a");
            both("PFCOUNT", "a");
        }
    }

    /** Runs that could be joined but are not, or that are longer than they need be, show how far a change reaches. */
    @Test
    void looselyPackedRunsAreJoinedAlike() {
        both("CONFIG", "SET", "hll-sparse-max-bytes", 100_000);
        for (int round = 0; round < 10; round++) {
            StringBuilder value = header(1);
            for (int covered = 0; covered < REGISTERS; ) {
                int count = Math.min(REGISTERS - covered, random.nextInt(3) == 0 ? random.nextInt(1, 5) : 1);
                switch (random.nextInt(10)) {
                    case 0 -> value.append((char) (count - 1));
                    case 1 -> value.append((char) 0x40).append((char) (count - 1));
                    default -> value.append((char) (0x80 | (random.nextInt(5) / 4 << 2) | (count - 1)));
                }
                covered += count;
            }
            both("SET", "k", bytes(value));
            add("k", 1000);
            both("GET", "k");
        }
    }

    @Test
    void registersThatNoTestCouldFillAreEstimatedAlike() {
        for (int highest = 1; highest < 64; highest++) {
            StringBuilder value = header(0);
            for (int i = 0; i < REGISTERS / 4; i++) {
                int group = 0;
                for (int j = 0; j < 4; j++) {
                    group = (group << 6) | Math.max(highest - random.nextInt(8), 0);
                }
                value.append((char) (group & 0xff)).append((char) ((group >> 8) & 0xff));
                value.append((char) (group >> 16));
            }
            both("SET", "k", bytes(value));
            both("PFCOUNT", "k");
            both("GET", "k");
        }
    }

    @Test
    void damagedSketchesGetTheSameReplies() {
        add("sound", 30);
        byte[] sound = both("GET", "sound").bytes();
        for (int round = 0; round < 300; round++) {
            byte[] damaged = Arrays.copyOf(sound, sound.length + random.nextInt(-2, 3));
            damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
            both("SET", "k", damaged);
            both("PFCOUNT", "k");
            both("PFMERGE", "merged", "k");
            both("PFDEBUG", "DECODE", "k");
            add("k", 1);
        }
    }

    @Test
    void bitFieldsOfEveryTypeOverflowAlike() {
        for (int round = 0; round < 4000; round++) {
            boolean signed = random.nextBoolean();
            int widest = signed ? 64 : 63;
            int width = random.nextInt(4) == 0 ? widest - random.nextInt(2) : random.nextInt(1, widest + 1);
            String type = (signed ? "i" : "u") + width;
            Object offset = pick(random.nextInt(100), "#" + random.nextInt(4));
            List<Object> command = new ArrayList<>(List.of("BITFIELD", "k"));
            for (int i = 0; i < 4; i++) {
                long near = (long) pick(0L, 1L << (width - 1), 1L << width, Long.MIN_VALUE, random.nextLong());
                near += random.nextInt(4) == 0 ? 1L << (width - 1) : 0;
                long operand = (random.nextBoolean() ? near : -near) + random.nextInt(-2, 3);
                command.addAll(List.of("OVERFLOW", pick("WRAP", "SAT", "FAIL")));
                command.addAll(List.of(pick("SET", "INCRBY"), type, offset, operand, "GET", type, offset));
            }
            both(command.toArray());
            both(round % 20 == 0 ? "GETDEL" : "GET", "k");
        }
    }

    private void add(String key, int count) {
        List<Object> command = new ArrayList<>(List.of("PFADD", key));
        for (int i = 0; i < count; i++) {
            byte[] element = new byte[random.nextInt(26)];
            random.nextBytes(element);
            command.add(element);
        }
        both(command.toArray());
    }

    private Object pick(Object... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static StringBuilder header(int form) {
        return new StringBuilder("HYLL")
                .append((char) form)
                .append("\0".repeat(10))
                .append((char) 0x80);
    }

    private static byte[] bytes(StringBuilder value) {
        return value.toString().getBytes(StandardCharsets.ISO_8859_1);
    }

    private Resp both(Object... command) {
        theirs.send(command);
        Resp reply = ours.call(command);
        assertThat(reply)
                .as(() -> Arrays.deepToString(Arrays.copyOf(command, Math.min(command.length, 40))))
                .isEqualTo(theirs.read());
        return reply;
    }
}
