package io.aevum.bench.servers;

import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Trial;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The servers that a run compares, as its flags choose them. The last is the subject, and the others are its peers. */
public final class Lineup {
    /** The flags that choose how the subject's JVM runs, for a benchmark that has no peers. */
    public static final Map<String, String> AEVUM_FLAGS =
            Map.of("--aevum", ".", "--java-home", "", "--java-options", "");

    /** The flags that choose and find the peers. */
    public static final Map<String, String> PEER_FLAGS = Map.of(
            "--servers",
            "redis,valkey,aevum",
            "--redis",
            variable("REDIS_SERVER", "redis-server"),
            "--valkey",
            variable("VALKEY_SERVER", "valkey-server"),
            "--previous",
            "");

    /** One server's part in a round. */
    @FunctionalInterface
    public interface Measurement<R> {
        R of(Contender contender) throws IOException, InterruptedException;
    }

    private final Options options;
    private final List<String> chosen;
    private final boolean plainJar;

    private Lineup(Options options, List<String> chosen, boolean plainJar) {
        this.options = options;
        this.chosen = chosen;
        this.plainJar = plainJar;
    }

    /** Checks that each server can be run, and prints their versions. */
    public static Lineup of(Options options) throws IOException, InterruptedException {
        List<String> chosen =
                new ArrayList<>(options.choices("--servers", List.of("redis", "valkey", "previous", "aevum")));
        if (chosen.isEmpty()) {
            throw new IllegalArgumentException("--servers names no server");
        }
        if (options.text("--previous").isEmpty() && chosen.contains("previous")) {
            throw new IllegalArgumentException("--servers names previous, so --previous must name a checkout of Aevum");
        }
        if (!options.text("--previous").isEmpty() && !chosen.contains("previous")) {
            chosen.add(chosen.size() - 1, "previous");
        }
        Lineup lineup = new Lineup(options, List.copyOf(chosen), false);
        lineup.printVersions();
        return lineup;
    }

    /** Aevum by its launcher, as {@link #AEVUM_FLAGS} describe it. */
    public static Contender aevum(Options options) {
        return new Lineup(options, List.of("aevum"), false).subject();
    }

    /** The same servers, with each Aevum started by {@code java -jar}, and so without the launcher's JVM options. */
    public Lineup byPlainJar() {
        return new Lineup(options, chosen, true);
    }

    public List<Contender> contenders() {
        return chosen.stream().map(this::contender).toList();
    }

    public Contender subject() {
        return contender(chosen.get(chosen.size() - 1));
    }

    public List<String> names() {
        return contenders().stream().map(Contender::name).toList();
    }

    /** Measures each server once a round. */
    public <R> Comparison<R> compare(int rounds, Measurement<R> measurement) throws IOException, InterruptedException {
        return Comparison.run(
                rounds,
                contenders().stream()
                        .<Trial<R>>map(contender -> () -> measurement.of(contender))
                        .toList());
    }

    /** Starts one of each. */
    public Fleet start(Measurement<ServerProcess> starter) throws IOException, InterruptedException {
        List<ServerProcess> servers = new ArrayList<>();
        for (Contender contender : contenders()) {
            servers.add(starter.of(contender));
        }
        return new Fleet(names(), servers);
    }

    private void printVersions() throws IOException, InterruptedException {
        List<String> versions = new ArrayList<>();
        for (String server : chosen) {
            Contender contender = contender(server);
            try {
                versions.add(contender.name() + " " + contender.version());
            } catch (IOException e) {
                throw new IOException(
                        contender.name() + " cannot be run. Say where it is with --" + server
                                + ", or leave it out of --servers; docs/performance.md says how to get the peers",
                        e);
            }
        }
        System.out.println("Servers: " + String.join(", ", versions) + ".\n");
    }

    private Contender contender(String server) {
        return switch (server) {
            case "redis" -> new Contender("Redis", List.of(options.text("--redis")), Map.of());
            case "valkey" -> new Contender("Valkey", List.of(options.text("--valkey")), Map.of());
            case "previous" -> checkout("previous Aevum", options.text("--previous"), "", "");
            default ->
                checkout("Aevum", options.text("--aevum"), options.text("--java-home"), options.text("--java-options"));
        };
    }

    /** An Aevum in a checkout or an unpacked release. */
    private Contender checkout(String name, String folder, String chosenJavaHome, String moreJavaOptions) {
        Path home = Path.of(folder).toAbsolutePath().normalize();
        String javaHome = chosenJavaHome.isEmpty() ? variable("JAVA_HOME", "") : chosenJavaHome;
        String javaOptions = (variable("JAVA_OPTS", "") + " " + moreJavaOptions).strip();
        if (plainJar) {
            List<String> command = new ArrayList<>();
            command.add(javaHome.isEmpty() ? "java" : javaHome + "/bin/java");
            if (!javaOptions.isEmpty()) {
                command.addAll(List.of(javaOptions.split("\\s+")));
            }
            Path released = home.resolve("lib/aevum-server.jar");
            Path jar = Files.exists(released) ? released : home.resolve("server/target/aevum-server.jar");
            command.addAll(List.of("-jar", jar.toString()));
            return new Contender(name, command, Map.of());
        }
        Map<String, String> environment = new HashMap<>(Map.of("JAVA_HOME", javaHome, "JAVA_OPTS", javaOptions));
        if (!home.equals(Path.of("").toAbsolutePath())) {
            // The launcher would leave its class archive in the other checkout.
            environment.put("AEVUM_CACHE", variable("AEVUM_CACHE", "bench/target/archives"));
        }
        return new Contender(name, List.of(home.resolve("bin/aevum-server").toString()), environment);
    }

    private static String variable(String name, String otherwise) {
        return Objects.requireNonNullElse(System.getenv(name), otherwise);
    }
}
