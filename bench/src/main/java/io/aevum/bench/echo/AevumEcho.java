package io.aevum.bench.echo;

import io.aevum.core.Acceptor;
import io.aevum.core.Connection;
import io.aevum.core.EventLoop;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;

/** Echo on Aevum's epoll back end. */
final class AevumEcho {
    private AevumEcho() {}

    static Thread start(InetSocketAddress address) throws IOException {
        EventLoop loop = EventLoop.create(1024, "epoll");
        Acceptor.open(
                loop, List.of(address), EchoServer.BACKLOG, stream -> Connection.open(loop, stream, Connection::write));
        Thread serving = new Thread(loop::run, "echo");
        serving.start();
        return serving;
    }
}
