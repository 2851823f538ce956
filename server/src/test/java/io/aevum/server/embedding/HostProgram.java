package io.aevum.server.embedding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.UnixOperatingSystemMXBean;
import io.aevum.internal.io.netty.util.internal.PlatformDependent;
import io.aevum.server.AevumServer;
import io.aevum.server.testing.Certificates;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.UncheckedIOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;

/** The program that {@link GoodGuestTest} watches. A broken promise ends it with an error. */
final class HostProgram {
    static final String ALIVE = "the host is alive";
    static final String WARNING = "something is amiss";

    private record Holdings(Set<Thread> threads, long descriptors, long directBytes) {
        static Holdings now() {
            var system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
            long pooled = ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                    .mapToLong(BufferPoolMXBean::getMemoryUsed)
                    .sum();
            return new Holdings(
                    Thread.getAllStackTraces().keySet(),
                    system.getOpenFileDescriptorCount(),
                    pooled + PlatformDependent.usedDirectMemory());
        }
    }

    private HostProgram() {}

    public static void main(String[] arguments) throws Exception {
        switch (arguments[0]) {
            case "leaks" -> lookForLeaks(arguments[1]);
            case "logs" -> listenForAWarning();
            default -> outliveAServer();
        }
    }

    private static void causeAWarning(RespClient client) {
        client.call("EVAL", "redis.log(redis.LOG_WARNING, ARGV[1])", 0, WARNING);
    }

    /** Once by asking the server for a log, and once by giving the JVM a handler. */
    private static void listenForAWarning() {
        try (AevumServer server =
                        AevumServer.builder().port(0).set("loglevel", "warning").start();
                RespClient client = RespClient.connect(server.port())) {
            causeAWarning(client);
        }
        LogManager.getLogManager().reset();
        StreamHandler handler = new StreamHandler(System.out, new SimpleFormatter());
        Logger.getLogger("").addHandler(handler);
        try (AevumServer server = AevumServer.builder().port(0).start();
                RespClient client = RespClient.connect(server.port())) {
            causeAWarning(client);
        }
        handler.flush();
    }

    private static void outliveAServer() throws InterruptedException {
        try (AevumServer server = AevumServer.builder().port(0).start();
                RespClient client = RespClient.connect(server.port())) {
            client.call("SET", "k", "v");
            causeAWarning(client);
            assertThat(client.call("SHUTDOWN")).isEqualTo(Resp.CLOSED);
        }
        try (AevumServer server = AevumServer.builder().port(0).start();
                RespClient client = RespClient.connect(server.port())) {
            client.call("SET", "k", "v");
            System.out.print(ALIVE);
            System.out.flush();
            Thread.sleep(RespClient.PATIENCE.toMillis());
        }
    }

    private static void lookForLeaks(String backend) throws Exception {
        // The JDK and Netty set a few things up once for the whole process.
        useEverything(backend, "1");
        Holdings before = Holdings.now();

        useEverything(backend, "1");
        useEverything(backend, "3");

        Holdings after = Holdings.now();
        assertThat(after.threads()).isSubsetOf(before.threads());
        assertThat(after.descriptors()).as("descriptors").isEqualTo(before.descriptors());
        assertThat(after.directBytes()).as("direct memory").isEqualTo(before.directBytes());
    }

    private static void useEverything(String backend, String ioThreads) throws Exception {
        Path folder = Files.createTempDirectory("data");
        AevumServer.Builder builder = AevumServer.builder()
                .port(0)
                .set("backend", backend)
                .set("dir", folder.toString())
                .set("appendonly", "yes")
                .set("save", "3600 1")
                .set("latency-monitor-threshold", "1")
                .set("io-threads", ioThreads)
                .set("io-threads-do-reads", "yes");
        int tlsPort = Program.freePort();
        boolean usesTls = backend.equals("select"); // Once is enough, as certificates take seconds to make.
        if (usesTls) {
            Certificates.settings(tlsPort).forEach(builder::set);
        }
        AevumServer server = builder.start();
        try (RespClient client = usesTls
                        ? new RespClient(Certificates.secure(new Socket("127.0.0.1", tlsPort)))
                        : RespClient.connect(server.port());
                RespClient waiter = RespClient.connect(server.port());
                server) {
            waiter.send("BLPOP", "never", 0);
            client.call("SET", "large", "x".repeat(1 << 20));
            assertThat(client.call("GET", "large").bytes()).hasSize(1 << 20);
            client.call("BGSAVE");
            assertThatThrownBy(AevumServer.builder().port(server.port()).set("backend", backend)::start)
                    .isInstanceOf(UncheckedIOException.class);
        }
        Files.writeString(folder.resolve("damaged.rdb"), "not a snapshot");
        assertThatThrownBy(builder.set("appendonly", "no").set("dbfilename", "damaged.rdb")::start)
                .isInstanceOf(UncheckedIOException.class);
    }
}
