package io.aevum.server.internal.launch;

import static java.lang.invoke.MethodType.methodType;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.ShutdownOption;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.config.files.CommandLine;
import io.aevum.server.internal.persistence.RealDisk;
import io.aevum.server.internal.process.ConsoleLog;
import io.aevum.server.internal.process.LibraryLogs;
import io.aevum.server.internal.process.UserDataFilter;
import io.aevum.server.internal.wiring.Server;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The standalone server. Only this class uses the console, handles signals or ends the process. */
public final class Main {
    private static final String USAGE = """
            Usage: aevum-server [redis.conf] [-] [--setting value ...]

            Reads the file, then standard input if - is given, then the flags. Any setting can be a flag:

              --port 6379             the TCP port
              --bind 127.0.0.1 -::1   the addresses to listen on; one after a dash may be missing
              --dir .                 the folder of the data files
              --save ""               keep no snapshots
              --appendonly yes        log every write
              --maxclients 10000      the most connections at a time
              --logfile ""            where to log, if not to standard output
              --loglevel notice       debug, verbose, notice or warning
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
            try {
                serve(CommandLine.parse(arguments, System.in));
            } catch (IOException | UncheckedIOException | IllegalArgumentException | IllegalStateException e) {
                System.err.println("aevum-server: " + ConsoleLog.printable(e.getMessage()));
                System.exit(1);
            }
        }
    }

    private static void serve(Config config) throws IOException {
        Server server = open(config, Server.Host.OWN_PROCESS);
        try {
            server.load();
            server.run();
        } catch (InterruptedIOException e) {
            System.getLogger("io.aevum.server").log(Level.INFO, "Stopped while loading");
        } catch (IOException e) {
            throw new IOException(new UserDataFilter(config).apply(String.valueOf(e.getMessage())), e);
        }
    }

    /** Makes a server that has the console and the signals. */
    @SuppressWarnings("FutureReturnValueIgnored") // Setting a field cannot fail.
    static Server open(Config config, Server.Host host) throws IOException {
        // Netty would load the flight recorder's classes, for events of allocators that are never used.
        System.setProperty("io.aevum.internal.io.netty.jfr.enabled", "false");
        System.Logger log = new ConsoleLog(config, System.out::println);
        LibraryLogs.sendTo(log);
        CompletableFuture<Setting<Set<ShutdownOption>>> firstSignal = new CompletableFuture<>();
        // A signal may come before there is a server. The JVM itself ignores SIGPIPE.
        handleStopSignals(log, firstSignal::complete);
        onSignal("HUP", log, () -> {});
        Server server = Server.open(config, Clock.systemUTC(), new RealDisk(), log, host);
        handleStopSignals(log, server::requestShutdown);
        firstSignal.thenAccept(server::requestShutdown);
        return server;
    }

    private static void handleStopSignals(System.Logger log, Consumer<Setting<Set<ShutdownOption>>> stop) {
        Map.of("TERM", Settings.SHUTDOWN_ON_SIGTERM, "INT", Settings.SHUTDOWN_ON_SIGINT)
                .forEach((name, options) -> onSignal(name, log, () -> {
                    log.log(Level.WARNING, "Received SIG" + name + ", and will shut down");
                    stop.accept(options);
                }));
    }

    /**
     * The JDK keeps sun.misc.Signal for this use, but javac warns at each mention of it, hence the reflection. The
     * handler is made as a lambda is, which is much quicker than making a proxy.
     */
    private static void onSignal(String name, System.Logger log, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            MethodType handle = methodType(void.class, signal);
            MethodHandle body =
                    lookup.findStatic(Main.class, "runOnSignal", methodType(void.class, Runnable.class, Object.class));
            Object lambda = LambdaMetafactory.metafactory(
                            lookup, "handle", methodType(handler, Runnable.class), handle, body, handle)
                    .getTarget()
                    .invoke(action);
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), lambda);
        } catch (Throwable e) {
            log.log(Level.INFO, "SIG" + name + " cannot be handled here: " + (e.getCause() == null ? e : e.getCause()));
        }
    }

    @SuppressWarnings("unused") // onSignal finds it by name.
    private static void runOnSignal(Runnable action, Object signal) {
        action.run();
    }
}
