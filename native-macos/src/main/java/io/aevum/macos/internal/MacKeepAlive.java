package io.aevum.macos.internal;

import io.aevum.core.internal.unix.KeepAliveTuning;
import io.aevum.internal.io.netty.channel.unix.Socket;
import java.io.IOException;

/** The socket options of macOS for the times of TCP keep-alive. */
final class MacKeepAlive implements KeepAliveTuning {
    private static final int IPPROTO_TCP = 6;
    private static final int TCP_KEEPALIVE = 0x10;
    private static final int TCP_KEEPINTVL = 0x101;
    private static final int TCP_KEEPCNT = 0x102;

    @Override
    public void apply(int fd, int idleSeconds, int intervalSeconds, int probes) throws IOException {
        Socket socket = new Socket(fd);
        socket.setIntOpt(IPPROTO_TCP, TCP_KEEPALIVE, idleSeconds);
        socket.setIntOpt(IPPROTO_TCP, TCP_KEEPINTVL, intervalSeconds);
        socket.setIntOpt(IPPROTO_TCP, TCP_KEEPCNT, probes);
    }
}
