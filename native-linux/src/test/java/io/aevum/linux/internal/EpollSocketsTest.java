package io.aevum.linux.internal;

import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.SocketsContract;
import io.aevum.core.Stream;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import io.aevum.internal.io.netty.channel.unix.Socket;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class EpollSocketsTest extends SocketsContract {
    @Override
    protected Backend backend() {
        return new EpollBackend();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 400_000, 1_900_000})
    void withoutNanosecondTimeoutsAWaitIsRoundedUp(long nanos) throws IOException {
        assertWaitsAtLeast(closeLater(EpollApi.open(false)), nanos);
    }

    @Test
    void aHangUpFiresBothWaysWhateverIsWatched() throws IOException {
        AeApi api = multiplexer();
        Ends pipe = open(Kind.PIPE);
        api.addEvent(pipe.far().fd(), NONE, READABLE);
        pipe.near().close();
        assertThat(poll(api, PATIENCE_NANOS)).isEqualTo(Map.of(pipe.far().fd(), READABLE | WRITABLE));
    }

    @Test
    void pollingAllocatesNothing() throws IOException {
        AeApi api = multiplexer();
        api.addEvent(makeReadable(open(Kind.PIPE)).fd(), NONE, READABLE);
        int[] fds = new int[SET_SIZE];
        int[] masks = new int[SET_SIZE];
        long allocated = allocatedByAThousand(() -> {
            api.wakeUp();
            api.poll(0, fds, masks);
            api.poll(1_000_000, fds, masks);
        });
        assertThat(allocated).isLessThan(1000);
    }

    @Test
    void tcpOptionsReachTheKernel() throws IOException {
        Stream stream = open(Kind.IPV4).near();
        Socket socket = new Socket(stream.fd());
        stream.setTcpNoDelay(true);
        assertThat(socket.isTcpNoDelay()).isTrue();
        stream.setTcpNoDelay(false);
        assertThat(socket.isTcpNoDelay()).isFalse();

        stream.setKeepAlive(300);
        int tcp = 6;
        int interval = 5;
        int probes = 6;
        assertThat(socket.getIntOpt(tcp, interval) * socket.getIntOpt(tcp, probes))
                .isEqualTo(300);
    }
}
