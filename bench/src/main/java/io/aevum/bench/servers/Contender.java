package io.aevum.bench.servers;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One kind of server, started as its users do, but on loopback and without save points.
 *
 * @param command the program and those of its arguments that come before the settings
 * @param environment the variables that it gets besides this process's own
 */
public record Contender(String name, List<String> command, Map<String, String> environment) {
    private static final Pattern VERSION = Pattern.compile("(\\w+).*?(\\d+\\.\\d+\\.\\d+)");

    /** What a program says that it is, such as Valkey 9.1.0. */
    record Release(String make, String version) {}

    public ServerProcess start(String... settings) throws IOException, InterruptedException {
        return startIn(Scratch.folder(), settings);
    }

    public ServerProcess startIn(Path folder, String... settings) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(command);
        words.addAll(List.of("--bind", "127.0.0.1", "--save", "", "--dir", folder.toString()));
        words.addAll(List.of(settings));
        return new ServerProcess(words, environment, Redirect.DISCARD);
    }

    /** Asks the program for its version. Aevum's launcher builds its jar and class archive meanwhile, if it must. */
    Release release() throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(command);
        words.add("--version");
        ProcessBuilder builder = new ProcessBuilder(words).redirectError(Redirect.INHERIT);
        builder.environment().putAll(environment);
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        Matcher version = VERSION.matcher(output);
        if (process.waitFor() != 0 || !version.find()) {
            throw new IOException(String.join(" ", words) + " gave no version: " + output);
        }
        return new Release(version.group(1), version.group(2));
    }
}
