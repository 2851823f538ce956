package io.aevum.server.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The servers that Aevum is compared with. Each is looked for where {@code bin/install-oracles} puts it, and then on the
 * path.
 */
public enum OracleRelease {
    /** Decides the replies that Aevum has released. */
    REDIS_7_0("redis", "7.0.15", "7.0"),
    /** Decides commands, options, errors, settings, INFO fields and files. */
    REDIS_8_8("redis", "8.8.0", "8"),
    /** Decides its own files, settings and additions. */
    VALKEY_9_1("valkey", "9.1.0", "8");

    private static final Map<OracleRelease, Boolean> INSTALLED = new ConcurrentHashMap<>();

    private final String product;
    private final String version;
    private final String replyStyle;

    OracleRelease(String product, String version, String replyStyle) {
        this.product = product;
        this.version = version;
        this.replyStyle = replyStyle;
    }

    /** The release that prints as {@code name}, such as {@code redis-8.8}. */
    public static OracleRelease named(String name) {
        return Arrays.stream(values())
                .filter(release -> release.toString().equals(name))
                .findAny()
                .orElseThrow(() ->
                        new IllegalArgumentException("the oracles are " + Arrays.toString(values()) + ", not " + name));
    }

    /** The {@code reply-style} in which Aevum answers as this release does. */
    public String replyStyle() {
        return replyStyle;
    }

    /** The command that runs one of its programs, such as {@code server}, {@code cli} or {@code check-rdb}. */
    public String program(String tool) {
        Path installed = home().resolve("bin").resolve(product + "-" + tool);
        return Files.isExecutable(installed) ? installed.toString() : product + "-" + tool;
    }

    /** Where {@code bin/install-oracles} puts it. */
    public Path home() {
        String given = System.getenv().getOrDefault("AEVUM_ORACLES", "");
        String user = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
        Path oracles = given.isEmpty() ? Path.of(user, ".cache", "aevum", "oracles") : Path.of(given);
        return oracles.resolve(product + "-" + version);
    }

    /** On other processors than x86-64 an oracle has another long double, and so other replies to INCRBYFLOAT. */
    public boolean isInstalled() {
        return INSTALLED.computeIfAbsent(this, any -> {
            String server = program("server");
            return System.getProperty("os.arch").matches("amd64|x86_64")
                    && (Path.of(server).isAbsolute() || Program.isInstalled(server))
                    && Program.run(server, "--version").output().contains(" v=" + version + " ");
        });
    }

    /** What to call it when it is missing. */
    public String description() {
        return product + "-server " + version + " for x86-64 (see docs/testing.md)";
    }

    @Override
    public String toString() {
        return product + "-" + version.substring(0, version.lastIndexOf('.'));
    }
}
