package io.aevum.server.internal.process;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The {@code pidfile}, if one is set. As in Redis, a server that cannot write it runs all the same. */
public final class PidFile {
    private final @Nullable Path file;
    private final System.Logger log;
    private boolean isWritten;

    public PidFile(Config config, System.Logger log) {
        this.file = config.path(Settings.PIDFILE);
        this.log = log;
    }

    /** Call it once the server listens, so that a second one that finds the port taken leaves the first's alone. */
    public void write() {
        if (file != null) {
            try {
                Files.writeString(file, ProcessHandle.current().pid() + "\n");
                isWritten = true;
            } catch (IOException e) {
                log.log(Level.WARNING, "Cannot write the pidfile " + file + ": " + FileErrors.cause(e));
            }
        }
    }

    public void remove() {
        if (file != null && isWritten && Files.isRegularFile(file)) {
            try {
                Files.delete(file);
            } catch (IOException e) {
                log.log(Level.WARNING, "Cannot remove the pidfile " + file + ": " + FileErrors.cause(e));
            }
        }
    }
}
