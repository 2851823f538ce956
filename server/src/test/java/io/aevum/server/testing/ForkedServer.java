package io.aevum.server.testing;

import com.sun.management.UnixOperatingSystemMXBean;
import io.aevum.server.AevumServer;
import io.aevum.server.internal.memory.Layout;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An Aevum in a JVM of its own, for tests that fill or measure the heap. It heeds {@code aevum.test.*} too. */
public final class ForkedServer extends RunningServer {
    private static final Pattern PORTS = Pattern.compile("server (\\d+), gauge (\\d+), started");

    private static final String DISK_SPEED = "disk-bytes-per-second";

    private final Program program;
    private final int port;
    private final int gaugePort;

    /** What the JVM holds after a full collection. */
    public record Usage(long heapBytes, long directBytes, long descriptors) {}

    private ForkedServer(String heap, Map<String, String> given) {
        Map<String, String> settings = baseSettings();
        settings.put("loglevel", "notice"); // So that warnings reach log().
        settings.putAll(TestServer.settingsFromProperties());
        settings.putAll(given);
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heap,
                "-XX:+UseG1GC",
                "-XX:MarkSweepDeadRatio=0", // A full collection then leaves no garbage in place.
                "-D" + Layout.POISON_PROPERTY + "=" + Boolean.getBoolean(Layout.POISON_PROPERTY),
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName()));
        settings.forEach((name, value) -> command.add(name + "=" + value));
        program = Program.start(new ProcessBuilder(command));
        program.awaitOutput(", started");
        Matcher ports = PORTS.matcher(program.output());
        if (!ports.find()) {
            String log = log();
            close();
            throw new AssertionError("the server did not start:\n" + log);
        }
        port = Integer.parseInt(ports.group(1));
        gaugePort = Integer.parseInt(ports.group(2));
    }

    /** Starts one whose heap is at most {@code heap}, written as for {@code -Xmx}. */
    public static ForkedServer start(String heap, String... namesAndValues) {
        return new ForkedServer(heap, settings(namesAndValues));
    }

    /** Like {@link #start}, with a disk that writes only so many bytes a second. */
    public static ForkedServer startOnSlowDisk(String heap, long bytesPerSecond, String... namesAndValues) {
        Map<String, String> settings = settings(namesAndValues);
        settings.put(DISK_SPEED, Long.toString(bytesPerSecond));
        return new ForkedServer(heap, settings);
    }

    @Override
    public int port() {
        return port;
    }

    public String log() {
        return program.output() + program.errors();
    }

    public Usage usage() {
        try (Socket socket = new Socket("127.0.0.1", gaugePort)) {
            socket.setSoTimeout((int) RespClient.PATIENCE.toMillis());
            DataInputStream figures = new DataInputStream(socket.getInputStream());
            return new Usage(figures.readLong(), figures.readLong(), figures.readLong());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    void stop() {
        program.close();
    }

    /** The other JVM: a server, and beside it a gauge that asks the JVM rather than the server under test. */
    static final class Child {
        private Child() {}

        public static void main(String[] settings) throws IOException {
            // A test run that is killed must not leave this JVM behind.
            ProcessHandle.current().parent().orElseThrow().onExit().thenRun(() -> System.exit(1));
            Map<String, String> named = new LinkedHashMap<>();
            for (String setting : settings) {
                String[] nameAndValue = setting.split("=", 2);
                named.put(nameAndValue[0], nameAndValue[1]);
            }
            String diskSpeed = named.remove(DISK_SPEED);
            if (diskSpeed != null) {
                String[] flat = named.entrySet().stream()
                        .flatMap(each -> Stream.of(each.getKey(), each.getValue()))
                        .toArray(String[]::new);
                try (DiskServer server =
                        DiskServer.start(new SlowDisk(Long.parseLong(diskSpeed)), Clock.systemUTC(), flat)) {
                    serveGauge(server.port());
                }
            }
            AevumServer.Builder builder = AevumServer.builder().port(0);
            named.forEach(builder::set);
            try (AevumServer server = builder.start()) {
                serveGauge(server.port());
            }
        }

        /** Never returns. */
        private static void serveGauge(int serverPort) throws IOException {
            try (ServerSocket gauge = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
                System.out.println("server " + serverPort + ", gauge " + gauge.getLocalPort() + ", started");
                while (true) {
                    try (Socket socket = gauge.accept()) {
                        measure(new DataOutputStream(socket.getOutputStream()));
                    }
                }
            }
        }

        private static void measure(DataOutputStream figures) throws IOException {
            // The present usage would count a whole region as soon as any thread has allocated after the collection.
            List<MemoryPoolMXBean> pools = ManagementFactory.getMemoryPoolMXBeans();
            System.gc();
            figures.writeLong(pools.stream()
                    .filter(pool -> pool.getType() == MemoryType.HEAP)
                    .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                    .sum());
            figures.writeLong(ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                    .mapToLong(BufferPoolMXBean::getMemoryUsed)
                    .sum());
            figures.writeLong(
                    ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                            ? unix.getOpenFileDescriptorCount()
                            : 0);
        }
    }
}
