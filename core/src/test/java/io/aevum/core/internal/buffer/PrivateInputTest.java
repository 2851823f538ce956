package io.aevum.core.internal.buffer;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PrivateInputTest {
    private final PrivateInput.Budget budget = new PrivateInput.Budget();

    @Test
    void onlyTheNewestFourMegabytesOfArraysAreKeptAndNoTailIsLostWithTheOthers() {
        List<Input> inputs = new ArrayList<>();
        List<byte[]> arrays = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            Input input = new PrivateInput(budget);
            ByteBuffer joined = input.join(ByteBuffer.allocate(Input.READ_SIZE).put(Input.READ_SIZE - 1, (byte) i));
            input.keep(joined.position(joined.limit() - i % 2));
            inputs.add(input);
            arrays.add(joined.array());
        }
        for (int i = 0; i < inputs.size(); i++) {
            assertThat(inputs.get(i).isStoredIn(arrays.get(i))).isEqualTo(i >= 200 - 64);
            assertThat(inputs.get(i).size()).isEqualTo(i % 2);
        }
        assertThat(inputs.get(1).join(ByteBuffer.allocate(0))).isEqualTo(ByteBuffer.wrap(new byte[] {1}));
    }

    @Test
    void theArrayOfALongMessageGoesOnceItIsConsumed() {
        Input input = new PrivateInput(budget);
        for (int i = 0; i < 16; i++) {
            input.keep(input.join(ByteBuffer.allocate(Input.READ_SIZE)));
        }
        ByteBuffer whole = input.join(ByteBuffer.allocate(0));
        assertThat(whole.remaining()).isEqualTo(16 * Input.READ_SIZE);
        input.keep(whole.position(whole.limit()));
        assertThat(input.isStoredIn(whole.array())).isFalse();
    }
}
