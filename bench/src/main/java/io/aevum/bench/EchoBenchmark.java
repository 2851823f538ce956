package io.aevum.bench;

import io.aevum.bench.echo.EchoClients;
import io.aevum.bench.echo.EchoServer;
import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Samples;
import io.aevum.bench.harness.Table;
import io.aevum.bench.harness.Trial;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** Drives each {@link EchoServer} in turn, in JVMs of their own, and prints a Markdown table of medians. */
public final class EchoBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rounds",
            "9",
            "--millis",
            "1300",
            "--warm-up-millis",
            "3000",
            "--connections",
            "1,50,5000",
            "--bytes",
            "64");
    private static final List<String> JVM_FLAGS = List.of(
            "-Xms256m",
            "-Xmx256m",
            "-XX:+UseG1GC",
            "-XX:+AlwaysPreTouch",
            "--enable-native-access=ALL-UNNAMED",
            "-Dio.netty.leakDetection.level=disabled");

    private record Result(
            double perSecond, double cpuMicros, double p99Micros, double allocatedBytes, double generatorLoad) {}

    private EchoBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, DEFAULTS);
        try (ServerProcess aevum = start(EchoServer.AEVUM);
                ServerProcess netty = start(EchoServer.NETTY);
                ServerProcess selector = start(EchoServer.SELECTOR)) {
            Table.header(
                    "connections",
                    "server",
                    "messages/s (range)",
                    "CPU us/message (range)",
                    "Aevum's CPU over this (range)",
                    "p99 us",
                    "bytes allocated/message",
                    "generator's load");
            for (int connections : options.numbers("--connections")) {
                List<List<Result>> results = compare(List.of(aevum, netty, selector), connections, options);
                report(connections, "Aevum", results.get(0), "");
                report(connections, "Netty epoll", results.get(1), cpuRatio(results.get(0), results.get(1)));
                report(connections, "JDK Selector", results.get(2), cpuRatio(results.get(0), results.get(2)));
            }
        }
    }

    private static ServerProcess start(EchoServer server) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JVM_FLAGS);
        command.addAll(
                List.of("-cp", System.getProperty("java.class.path"), EchoServer.class.getName(), server.name()));
        return new ServerProcess(command, Redirect.PIPE);
    }

    private static List<List<Result>> compare(List<ServerProcess> servers, int connections, Options options)
            throws IOException, InterruptedException {
        List<EchoClients> opened = new ArrayList<>();
        try {
            List<Trial<Result>> trials = new ArrayList<>();
            for (ServerProcess server : servers) {
                EchoClients clients = new EchoClients(server.port(), connections, options.number("--bytes"));
                opened.add(clients);
                measure(server, clients, options.number("--warm-up-millis"));
                trials.add(() -> measure(server, clients, options.number("--millis")));
            }
            return Trial.alternate(options.number("--rounds"), trials);
        } finally {
            for (EchoClients clients : opened) {
                clients.close();
            }
        }
    }

    private static Result measure(ServerProcess server, EchoClients clients, int millis) throws IOException {
        long allocatedBefore = Long.parseLong(server.prompt());
        long cpuBefore = server.cpuNanos();
        long generatorBefore = ownCpuNanos();
        long start = System.nanoTime();
        Histogram roundTrips = clients.run(millis);
        double nanos = (double) (System.nanoTime() - start);
        double messages = (double) roundTrips.getTotalCount();
        return new Result(
                messages * 1e9 / nanos,
                (server.cpuNanos() - cpuBefore) / 1e3 / messages,
                roundTrips.getValueAtPercentile(99) / 1e3,
                (Long.parseLong(server.prompt()) - allocatedBefore) / messages,
                (ownCpuNanos() - generatorBefore) / nanos);
    }

    private static long ownCpuNanos() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }

    private static String cpuRatio(List<Result> aevum, List<Result> peer) {
        return new Comparison<>(peer, aevum).ratio(Result::cpuMicros);
    }

    private static void report(int connections, String server, List<Result> rounds, String cpuRatio) {
        Table.row(
                Integer.toString(connections),
                server,
                Samples.of(rounds, Result::perSecond).withSpread("%,.0f"),
                Samples.of(rounds, Result::cpuMicros).withSpread(),
                cpuRatio,
                Samples.of(rounds, Result::p99Micros).median("%,.0f"),
                Samples.of(rounds, Result::allocatedBytes).median("%.2f"),
                Samples.of(rounds, Result::generatorLoad).median("%.2f"));
    }
}
