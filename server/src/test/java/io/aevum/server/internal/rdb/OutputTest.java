package io.aevum.server.internal.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.TestStores;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutputTest {
    private static final int CHUNK = 64 * 1024;

    private final RdbOutput out = new RdbOutput();

    @Test
    void chunksAreFilledAgainOnlyOnceTheyAreGivenBack() {
        RdbOutput.Loan first = lend('a');
        RdbOutput.Loan second = lend('b');
        assertThat(joined(first.chunks())).isEqualTo(bytes('a', 5 * CHUNK));

        first.giveBack().run();
        RdbOutput.Loan third = lend('c');

        assertThat(third.chunks()).anyMatch(chunk -> first.chunks().stream().anyMatch(old -> old == chunk));
        assertThat(joined(second.chunks())).isEqualTo(bytes('b', 5 * CHUNK));
        assertThat(joined(third.chunks())).isEqualTo(bytes('c', 5 * CHUNK));
    }

    @Test
    void aValueThatWasSentWithoutACopyIsNeverFilled() {
        Slice value = LargeString.of(TestStores.of(new Config()), Slice.owning(bytes('v', CHUNK)))
                .bytes();
        out.write(value);
        out.lend().giveBack().run();

        lend('x');

        assertThat(value.array()).isEqualTo(bytes('v', CHUNK));
    }

    private RdbOutput.Loan lend(char filling) {
        out.write(Slice.of(bytes(filling, 5 * CHUNK)));
        return out.lend();
    }

    private static byte[] joined(List<ByteBuffer> chunks) {
        ByteBuffer all = ByteBuffer.allocate(
                chunks.stream().mapToInt(ByteBuffer::remaining).sum());
        chunks.forEach(chunk -> all.put(chunk.duplicate()));
        return all.array();
    }

    private static byte[] bytes(char filling, int length) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) filling);
        return bytes;
    }
}
