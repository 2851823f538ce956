package io.aevum.bench.servers;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The two servers, each started as its users do, but on loopback and without save points. */
public enum Contender {
    REDIS("redis-server"),
    AEVUM("bin/aevum-server");

    private final String program;

    Contender(String program) {
        this.program = program;
    }

    public ServerProcess start(String... settings) throws IOException, InterruptedException {
        return startIn(Scratch.folder(), settings);
    }

    public ServerProcess startIn(Path folder, String... settings) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of(program, "--bind", "127.0.0.1", "--save", "", "--dir", folder.toString()));
        command.addAll(List.of(settings));
        return new ServerProcess(command, Redirect.DISCARD);
    }
}
