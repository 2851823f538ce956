package io.aevum.server.internal.replication;

import io.aevum.core.Connection;
import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A replica's handshake with its primary, one command at a time: PING, AUTH, REPLCONF and PSYNC. */
final class Handshake {
    private static final String NEWEST_VALKEY_READ = "9.1.0";
    private static final Pattern FULL = Pattern.compile("\\+FULLRESYNC (\\p{XDigit}{40}) (\\d{1,18})");
    private static final Pattern PARTIAL = Pattern.compile("\\+CONTINUE(?: (\\p{XDigit}{40}))?");

    /** The primary's answer to PSYNC: the stream that comes, and whether a snapshot comes first. */
    record Outcome(boolean isFull, String id, long offset) {}

    private final Connection connection;
    private final ReplicationHistory history;
    private final Queue<List<String>> commands = new ArrayDeque<>();

    /** With {@code promotes}, it tells the other server, a replica of this one, to take over. */
    Handshake(Connection connection, Config config, ReplicationHistory history, boolean promotes) {
        this.connection = connection;
        this.history = history;
        commands.add(List.of("PING"));
        String user = config.get(Settings.MASTERUSER);
        String password = config.get(Settings.MASTERAUTH);
        if (!password.isEmpty()) {
            commands.add(user.isEmpty() ? List.of("AUTH", password) : List.of("AUTH", user, password));
        }
        commands.add(List.of("REPLCONF", "listening-port", Integer.toString(announcedPort(config))));
        if (!config.get(Settings.REPLICA_ANNOUNCE_IP).isEmpty()) {
            commands.add(List.of("REPLCONF", "ip-address", config.get(Settings.REPLICA_ANNOUNCE_IP)));
        }
        commands.add(List.of("REPLCONF", "capa", "eof", "capa", "psync2"));
        // Valkey sends expiring fields only to a replica that states a version that reads them. Redis refuses this
        // line.
        commands.add(List.of("REPLCONF", "version", NEWEST_VALKEY_READ, "capa", Replica.READS_REDIS_FORMATS));
        commands.add(psync(promotes));
        ControlMessages.send(connection, commands.element());
    }

    /** Reads replies and sends what follows them. Returns null until PSYNC has been answered. */
    @Nullable
    Outcome consume(ByteBuffer input) throws IOException {
        for (String reply = ControlMessages.readLine(input); reply != null; reply = ControlMessages.readLine(input)) {
            String name = commands.remove().get(0);
            if (commands.isEmpty()) {
                return outcome(reply);
            }
            if (!allowsNextStep(name, reply)) {
                throw refusal(name, reply);
            }
            ControlMessages.send(connection, commands.element());
        }
        return null;
    }

    private List<String> psync(boolean promotes) {
        if (!history.hasBacklog()) {
            return List.of("PSYNC", "?", "-1");
        }
        String next = Long.toString(history.offset() + 1);
        return promotes ? List.of("PSYNC", history.id(), next, "FAILOVER") : List.of("PSYNC", history.id(), next);
    }

    private Outcome outcome(String reply) throws IOException {
        Matcher full = FULL.matcher(reply);
        if (full.matches()) {
            return new Outcome(true, full.group(1), Long.parseLong(full.group(2)));
        }
        Matcher partial = PARTIAL.matcher(reply);
        if (partial.matches() && history.hasBacklog()) {
            return new Outcome(false, Objects.requireNonNullElse(partial.group(1), history.id()), history.offset());
        }
        throw refusal("PSYNC", reply);
    }

    /**
     * Whether the handshake can go on after a reply. PING may be refused because AUTH has not been sent yet, and an old
     * primary may not know a REPLCONF option.
     */
    private static boolean allowsNextStep(String name, String reply) {
        return switch (name) {
            case "PING" -> reply.startsWith("+") || reply.startsWith("-NOAUTH") || reply.startsWith("-NOPERM");
            case "REPLCONF" -> reply.startsWith("+") || reply.startsWith("-");
            default -> reply.startsWith("+");
        };
    }

    /** An error may quote the command that it is about, so AUTH's is cut down to its code. */
    private static IOException refusal(String name, String reply) {
        String shown = name.equals("AUTH") ? reply.split(" ", 2)[0] : reply;
        String hint = name.equals("AUTH") || reply.startsWith("-NOAUTH") ? "; check masterauth and masteruser" : "";
        return new IOException("it answered " + name + " with " + Words.quote(shown) + hint);
    }

    private static int announcedPort(Config config) {
        if (config.get(Settings.REPLICA_ANNOUNCE_PORT) != 0) {
            return config.get(Settings.REPLICA_ANNOUNCE_PORT);
        }
        boolean isTls = config.get(Settings.TLS_REPLICATION) && config.get(Settings.TLS_PORT) != 0;
        return config.get(isTls ? Settings.TLS_PORT : Settings.PORT);
    }
}
