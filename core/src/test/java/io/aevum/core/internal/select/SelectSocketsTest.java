package io.aevum.core.internal.select;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.Pipe;
import io.aevum.core.Sockets;
import io.aevum.core.SocketsContract;
import io.aevum.core.spi.Backend;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SelectSocketsTest extends SocketsContract {
    @Override
    protected Backend backend() {
        return new SelectBackend();
    }

    @Test
    void theLowestFreeNumberIsTakenFirst() throws IOException {
        DescriptorTable table = new DescriptorTable();
        Sockets sockets = new SelectSockets(table);
        Pipe first = sockets.pipe();
        Pipe second = sockets.pipe();
        closeLater(first.source());
        closeLater(second.sink());
        first.sink().close();
        second.source().close();
        List<Integer> numbers = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            numbers.add(closeLater(sockets.listen(ANY_PORT, 1)).fd());
        }
        assertThat(numbers).containsExactly(1, 2, 4);
    }
}
