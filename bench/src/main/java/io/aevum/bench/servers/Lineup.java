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
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** The servers that a run compares, as its flags choose them. The last is the subject, and the others are its peers. */
public final class Lineup {
    /** The flags that choose how the subject's JVM runs, for a benchmark that has no peers. */
    public static final Map<String, String> AEVUM_FLAGS =
            Map.of("--aevum", ".", "--java-home", "", "--java-options", "");

    /**
     * The flags that choose and find the peers. Besides its usual names, {@code --servers} takes the path of any other
     * peer's program.
     */
    public static final Map<String, String> PEER_FLAGS = Map.of(
            "--servers",
            "redis,valkey,aevum",
            "--redis",
            variable("REDIS_SERVER", installed("redis-8.8.0", "redis-server")),
            "--valkey",
            variable("VALKEY_SERVER", installed("valkey-9.1.0", "valkey-server")),
            "--previous",
            "");

    private static final List<String> USUAL_NAMES = List.of("redis", "valkey", "previous", "aevum");

    /** One server's part in a round. */
    @FunctionalInterface
    public interface Measurement<R> {
        R of(Contender contender) throws IOException, InterruptedException;
    }

    private final Options options;
    private final List<String> chosen;
    private final boolean plainJar;

    /** Each peer's make and version, by the word that chose it. */
    private final Map<String, String> peerNames;

    private Lineup(Options options, List<String> chosen, boolean plainJar, Map<String, String> peerNames) {
        this.peerNames = peerNames;
        this.options = options;
        this.chosen = chosen;
        this.plainJar = plainJar;
    }

    /** Checks that each server can be run, and prints their versions. */
    public static Lineup of(Options options) throws IOException, InterruptedException {
        List<String> chosen = new ArrayList<>(options.words("--servers"));
        if (!chosen.stream().allMatch(server -> USUAL_NAMES.contains(server) || server.contains("/"))) {
            throw new IllegalArgumentException("bad --servers " + options.text("--servers") + "; choose among "
                    + USUAL_NAMES + ", or give the path of a peer's program");
        }
        if (chosen.isEmpty()) {
            throw new IllegalArgumentException("--servers names no server");
        }
        if (options.text("--previous").isEmpty() && chosen.contains("previous")) {
            throw new IllegalArgumentException("--servers names previous, so --previous must name a checkout of Aevum");
        }
        if (!options.text("--previous").isEmpty() && !chosen.contains("previous")) {
            chosen.add(chosen.size() - 1, "previous");
        }
        Lineup lineup = new Lineup(options, List.copyOf(chosen), false, new HashMap<>());
        lineup.identify();
        return lineup;
    }

    /** Aevum by its launcher, as {@link #AEVUM_FLAGS} describe it. */
    public static Contender aevum(Options options) {
        return new Lineup(options, List.of("aevum"), false, Map.of()).subject();
    }

    /** The same servers, with each Aevum started by {@code java -jar}, and so without the launcher's JVM options. */
    public Lineup byPlainJar() {
        return new Lineup(options, chosen, true, peerNames);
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

    /** Names each peer as its program names itself, so that no figure stands under the wrong version. */
    private void identify() throws IOException, InterruptedException {
        List<String> versions = new ArrayList<>();
        for (String server : chosen) {
            Contender contender = contender(server);
            Contender.Release release;
            try {
                release = contender.release();
            } catch (IOException e) {
                throw new IOException(contender.command().get(0) + " cannot be run. " + remedy(server), e);
            }
            if (server.equals("aevum") || server.equals("previous")) {
                versions.add(contender.name() + " " + release.version());
            } else {
                String name = release.make() + " " + release.version();
                peerNames.put(server, name);
                versions.add(name);
            }
        }
        System.out.println("Servers: " + String.join(", ", versions) + ".\n");
    }

    private static String remedy(String server) {
        return switch (server) {
            case "redis", "valkey" ->
                "Install the peers with bin/install-oracles, name another program with --" + server + " or "
                        + server.toUpperCase(Locale.ROOT) + "_SERVER, or leave " + server + " out of --servers.";
            case "aevum", "previous" -> "--" + server + " must name a checkout or an unpacked release of Aevum.";
            default -> "A path in --servers must name a program such as redis-server.";
        };
    }

    private Contender contender(String server) {
        return switch (server) {
            case "redis", "valkey" -> peer(server, options.text("--" + server));
            case "previous" -> checkout("previous Aevum", options.text("--previous"), "", "");
            case "aevum" ->
                checkout("Aevum", options.text("--aevum"), options.text("--java-home"), options.text("--java-options"));
            default -> peer(server, server);
        };
    }

    private Contender peer(String server, String program) {
        return new Contender(peerNames.getOrDefault(server, server), List.of(program), Map.of());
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

    /** Where {@code bin/install-oracles} puts a program. */
    private static String installed(String folder, String program) {
        String cache = variable("HOME", System.getProperty("user.home")) + "/.cache/aevum/oracles";
        return Path.of(variable("AEVUM_ORACLES", cache), folder, "bin", program).toString();
    }

    private static String variable(String name, String otherwise) {
        return Objects.requireNonNullElse(System.getenv(name), otherwise);
    }
}
