package io.aevum.server.internal.replication;

import io.aevum.core.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the commands that a replica sends to its primary, and reads the one-line replies to them. */
final class ControlMessages {
    private static final int MAX_LINE = 1024;

    private ControlMessages() {}

    static void send(Connection connection, List<String> words) {
        StringBuilder command = new StringBuilder("*" + words.size() + "\r\n");
        words.forEach(word -> command.append('$')
                .append(word.length())
                .append("\r\n")
                .append(word)
                .append("\r\n"));
        write(connection, command.toString());
    }

    /** Says that this end is alive, when it has nothing else to say. */
    static void keepAlive(Connection connection) {
        write(connection, "\n");
    }

    /** Consumes the next line that is not blank. Returns null if that has not all come. */
    static @Nullable String readLine(ByteBuffer input) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int i = input.position(); i < input.limit(); i++) {
            char next = (char) (input.get(i) & 0xff);
            if (next == '\n') {
                input.position(i + 1);
                if (!line.isEmpty()) {
                    return line.toString();
                }
            } else if (next != '\r' && line.append(next).length() > MAX_LINE) {
                throw new IOException("it sent a line of more than " + MAX_LINE + " bytes");
            }
        }
        return null;
    }

    private static void write(Connection connection, String text) {
        connection.write(ByteBuffer.wrap(text.getBytes(StandardCharsets.ISO_8859_1)));
    }
}
