package io.aevum.server.internal.listeners;

import com.sun.management.UnixOperatingSystemMXBean;
import io.aevum.core.EventLoop;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Keeps {@code maxclients} within the process's limit on open files, which the JVM has raised as far as it may. */
final class DescriptorLimit {
    /** For listeners, files and the JVM itself; as many as Redis sets aside. */
    private static final int RESERVED = 32;

    /** Past this the loop's set grows as clients connect, so a huge {@code maxclients} costs nothing by itself. */
    private static final int MAX_SET_SIZE_IN_ADVANCE = 128 * 1024;

    private static final long UNLIMITED = Long.MAX_VALUE;
    private static final String LINUX_ROW = "Max open files";

    private DescriptorLimit() {}

    /** Lowers {@code maxclients} if need be, and from now on refuses to have it set too high. */
    static void enforce(EventLoop loop, Config config, System.Logger log) throws IOException {
        long limit = current();
        int asked = config.get(Settings.MAXCLIENTS);
        if (limit <= RESERVED) {
            throw new IOException("a limit of " + limit + " open files leaves none for clients: raise ulimit -n");
        }
        if (asked > limit - RESERVED) {
            config.set(Settings.MAXCLIENTS, (int) (limit - RESERVED));
            log.log(
                    Level.WARNING,
                    "Lowered maxclients from " + asked + " to " + (limit - RESERVED) + ", since the process may open "
                            + limit + " files. To have more, raise ulimit -n to " + ((long) asked + RESERVED));
        }
        config.onChange(List.of(Settings.MAXCLIENTS), () -> makeRoom(loop, config.get(Settings.MAXCLIENTS)));
    }

    private static void makeRoom(EventLoop loop, int clients) {
        long possible = current() - RESERVED;
        if (clients > possible) {
            throw new ConfigException(
                    "The operating system is not able to handle the specified number of clients, try with " + possible);
        }
        int setSize = (int) Math.min((long) clients + RESERVED, MAX_SET_SIZE_IN_ADVANCE);
        if (setSize > loop.setSize()) {
            loop.resize(setSize);
        }
    }

    /** Linux's file comes first because the management classes are slow to load. */
    private static long current() {
        try {
            for (String row : Files.readAllLines(Path.of("/proc/self/limits"))) {
                if (row.startsWith(LINUX_ROW)) {
                    String soft = row.substring(LINUX_ROW.length()).strip().split(" ", 2)[0];
                    return soft.equals("unlimited") ? UNLIMITED : Long.parseLong(soft);
                }
            }
        } catch (IOException notLinux) {
            // The JVM is asked below.
        }
        return accordingToJvm();
    }

    private static long accordingToJvm() {
        try {
            long limit = ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                    ? unix.getMaxFileDescriptorCount()
                    : UNLIMITED;
            return limit > 0 ? limit : UNLIMITED;
        } catch (LinkageError noManagementModule) {
            return UNLIMITED;
        }
    }
}
