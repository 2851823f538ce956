package io.aevum.server.internal.process;

import io.aevum.core.EventLoop;
import io.aevum.core.internal.UnixDatagram;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;

/** Tells systemd how the server is doing, as {@code supervised} asks, in the protocol of {@code sd_notify}. */
public final class Supervisor {
    private final System.Logger log;

    /** Empty if there is nobody to tell. */
    private final String socket;

    /** An embedded server tells nobody, since the process and its state are its host's. */
    public Supervisor(Config config, boolean ownsProcess, System.Logger log) {
        String mode = config.get(Settings.SUPERVISED);
        boolean notifies = ownsProcess && (mode.equals("systemd") || mode.equals("auto"));
        this.log = log;
        this.socket = notifies ? System.getenv().getOrDefault("NOTIFY_SOCKET", "") : "";
        if (socket.isEmpty() && (mode.equals("systemd") || mode.equals("upstart"))) {
            log.log(
                    Level.WARNING,
                    "supervised " + mode + " has no effect: "
                            + (notifies
                                    ? "NOTIFY_SOCKET is not set"
                                    : "only a standalone server notifies, and only systemd"));
        }
    }

    /** What INFO calls it. */
    public String name() {
        return socket.isEmpty() ? "no" : "systemd";
    }

    public void loading() {
        send("STATUS=Loading the data\n");
    }

    public void ready() {
        send("STATUS=Ready to accept connections\nREADY=1\n");
    }

    public void stopping() {
        send("STOPPING=1\n");
    }

    private void send(String state) {
        if (socket.isEmpty()) {
            return;
        }
        try {
            EventLoop.create(1).close(); // Loads the native library, which a server on the select back end has not.
            UnixDatagram.send(socket.replaceFirst("^@", "\0"), state.getBytes(StandardCharsets.US_ASCII));
        } catch (IOException e) {
            log.log(Level.WARNING, "Cannot notify systemd at " + socket + ": " + e);
        }
    }
}
