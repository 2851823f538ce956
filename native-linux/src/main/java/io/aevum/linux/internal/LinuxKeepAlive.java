package io.aevum.linux.internal;

import io.aevum.core.internal.unix.KeepAliveTuning;
import io.aevum.internal.io.netty.channel.unix.Socket;
import java.io.IOException;

/** Linux's socket options for the times of TCP keep-alive. */
final class LinuxKeepAlive implements KeepAliveTuning {
    private static final int IPPROTO_TCP = 6;
    private static final int TCP_KEEPIDLE = 4;
    private static final int TCP_KEEPINTVL = 5;
    private static final int TCP_KEEPCNT = 6;

    @Override
    public void apply(int fd, int idleSeconds, int intervalSeconds, int probes) throws IOException {
        Socket socket = new Socket(fd);
        socket.setIntOpt(IPPROTO_TCP, TCP_KEEPIDLE, idleSeconds);
        socket.setIntOpt(IPPROTO_TCP, TCP_KEEPINTVL, intervalSeconds);
        socket.setIntOpt(IPPROTO_TCP, TCP_KEEPCNT, probes);
    }
}
