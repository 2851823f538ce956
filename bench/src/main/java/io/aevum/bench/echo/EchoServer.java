package io.aevum.bench.echo;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutionException;

/** The echo servers. Each accepts and serves on one thread, with Nagle's delay off. */
public enum EchoServer {
    AEVUM,
    NETTY,
    SELECTOR;

    static final int BACKLOG = 4096;

    /**
     * Runs {@code NAME --port N} until standard input ends. Each line of input is answered with the number of bytes
     * that the serving thread has allocated.
     */
    public static void main(String[] args) throws IOException, InterruptedException, ExecutionException {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(args[2]));
        Thread serving =
                switch (valueOf(args[0])) {
                    case AEVUM -> AevumEcho.start(address);
                    case NETTY -> NettyEcho.start(address);
                    case SELECTOR -> SelectorEcho.start(address);
                };
        ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
        while (System.in.read() >= 0) {
            System.out.println(threads.getThreadAllocatedBytes(serving.getId()));
        }
        System.exit(0);
    }
}
