package io.aevum.bench.loop;

import io.aevum.core.EventLoop;
import io.aevum.core.FileHandler;
import io.aevum.core.Pipe;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The way from the poll to a handler, per event, in turns of 64. The stub shows the loop without the kernel. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the set-up.
public class Dispatch {
    private static final int READY = 64;

    @Param({"stub", "epoll"})
    public String backend;

    private final List<Pipe> pipes = new ArrayList<>();
    private EventLoop loop;
    private int calls;

    @Setup
    public void open() throws IOException {
        boolean stub = backend.equals("stub");
        loop = stub
                ? EventLoop.create(1024, new StubBackend(READY), System::nanoTime)
                : EventLoop.create(1024, backend);
        FileHandler count = (ignored, fd, data, mask) -> calls++;
        for (int i = 0; i < READY; i++) {
            loop.createFileEvent(stub ? i : readablePipe(), EventLoop.READABLE, count);
        }
    }

    @Benchmark
    @OperationsPerInvocation(READY)
    public void firedEvent() {
        calls = 0;
        loop.processEvents(EventLoop.ALL_EVENTS);
        if (calls != READY) {
            throw new IllegalStateException(calls + " handlers ran, not " + READY);
        }
    }

    @TearDown
    public void close() throws IOException {
        loop.close();
        for (Pipe pipe : pipes) {
            pipe.source().close();
            pipe.sink().close();
        }
    }

    /** Its byte is never read, so it fires in every turn. */
    private int readablePipe() throws IOException {
        Pipe pipe = loop.sockets().pipe();
        pipes.add(pipe);
        pipe.sink().write(ByteBuffer.allocate(1));
        return pipe.source().fd();
    }
}
