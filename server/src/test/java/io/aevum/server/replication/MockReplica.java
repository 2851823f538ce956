package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A replica that does only what a test tells it to, and so may be as slow or as silent as the test likes. */
final class MockReplica implements AutoCloseable {
    final RespClient client;
    private final Socket socket = new Socket();

    MockReplica(int port) throws IOException {
        socket.setReceiveBufferSize(16 * 1024);
        socket.connect(new InetSocketAddress("127.0.0.1", port));
        client = new RespClient(socket);
    }

    /** Asks for a diskless snapshot, and reads none of it. */
    void stallInSnapshot() throws IOException {
        client.call("REPLCONF", "capa", "eof");
        client.send("PSYNC", "?", -1);
        assertThat(readLine()).startsWith("+FULLRESYNC ");
    }

    /** Reads the snapshot that {@link #stallInSnapshot} has asked for. */
    byte[] readDisklessSnapshot() throws IOException {
        byte[] mark = readLine().substring("$EOF:".length()).getBytes(StandardCharsets.ISO_8859_1);
        byte[] bytes = new byte[1 << 20];
        int length = 0;
        while (length < mark.length || !Arrays.equals(bytes, length - mark.length, length, mark, 0, mark.length)) {
            bytes = length == bytes.length ? Arrays.copyOf(bytes, 2 * length) : bytes;
            int count = socket.getInputStream().read(bytes, length, bytes.length - length);
            assertThat(count).isPositive();
            length += count;
        }
        return Arrays.copyOf(bytes, length - mark.length);
    }

    /** Takes a snapshot in the form that starts with its length. */
    void takeSnapshot() throws IOException {
        client.send("PSYNC", "?", -1);
        assertThat(readLine()).startsWith("+FULLRESYNC ");
        socket.getInputStream().skipNBytes(Long.parseLong(readLine().substring(1)));
    }

    List<String> readCommands(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> String.join(" ", client.read().texts()))
                .toList();
    }

    @Override
    public void close() {
        client.close();
    }

    /** Reads no byte past the line, which the client's buffer would. */
    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        while (line.toString().isBlank() || line.charAt(line.length() - 1) != '\n') {
            int next = socket.getInputStream().read();
            assertThat(next).as("the byte after " + line).isNotNegative();
            line.append((char) next);
        }
        return line.toString().strip();
    }
}
