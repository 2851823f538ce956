package io.aevum.server.internal.wiring;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.CommandLine;
import io.aevum.server.internal.config.Version;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.util.List;

/** The standalone server. Only this class uses the console or ends the process. */
public final class Main {
    private static final String USAGE = """
            Usage: aevum-server [--setting value ...]

              --port 6379             the TCP port
              --bind 127.0.0.1 -::1   the addresses to listen on; one after a dash may be missing
              --dir .                 the working folder
              --save ""               keep no snapshots
              --maxclients 10000      the most connections at a time
              --hz 10                 how often a second periodic work runs
              --backend auto          epoll, kqueue or select
              --help, --version
            """;

    private Main() {}

    public static void main(String[] args) {
        List<String> arguments = List.of(args);
        if (arguments.contains("--help") || arguments.equals(List.of("-h"))) {
            System.out.print(USAGE);
        } else if (arguments.contains("--version") || arguments.equals(List.of("-v"))) {
            System.out.println("Aevum server v=" + Version.aevum() + " redis=" + Version.REDIS);
        } else {
            serve(arguments);
        }
    }

    private static void serve(List<String> arguments) {
        try {
            Server.open(CommandLine.parse(arguments), Clock.systemUTC(), new ConsoleLog(System.out), false)
                    .run();
        } catch (IOException | UncheckedIOException | IllegalArgumentException | IllegalStateException e) {
            System.err.println("aevum-server: " + Text.oneLine(String.valueOf(e.getMessage())));
            System.exit(1);
        }
    }
}
