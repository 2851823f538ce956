package io.aevum.server.internal.launch;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.files.CommandLine;
import io.aevum.server.internal.wiring.Server;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.UUID;

/**
 * Starts a server as {@link Main} does, talks to it and stops it. The launcher runs this once, to have the JVM archive
 * the classes that a start needs. It listens on a free loopback port, behind a password, and touches no file.
 */
public final class ClassArchiveTraining {
    private static final byte[] LOOPBACK = {127, 0, 0, 1};

    private ClassArchiveTraining() {}

    public static void main(String[] args) throws IOException {
        String password = UUID.randomUUID().toString();
        Config config = CommandLine.parse(
                List.of("--port", "0", "--save", "", "--requirepass", password), InputStream.nullInputStream());
        Server server = Main.open(config, Server.Host.EMBEDDED);
        server.load();
        try (Socket client = new Socket(InetAddress.getByAddress(LOOPBACK), config.get(Settings.PORT))) {
            List<String> requests = List.of(
                    "AUTH " + password, "*1\r\n$4\r\nPING", "HELLO 3", "SET k v", "GET k", "INFO", "SHUTDOWN NOSAVE");
            // The kernel holds the connection and the requests until the loop runs.
            client.getOutputStream().write((String.join("\r\n", requests) + "\r\n").getBytes(StandardCharsets.UTF_8));
            server.run();
        }
    }
}
