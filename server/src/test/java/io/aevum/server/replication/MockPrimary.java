package io.aevum.server.replication;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;

/** A primary that answers the handshake, and then sends whatever a test tells it to. */
final class MockPrimary implements AutoCloseable {
    static final String ID = "a".repeat(40);

    /** A snapshot with no keys and no checksum. */
    static final String EMPTY = "REDIS0010\u00ff" + "\0".repeat(8);

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    private RespClient replica;

    MockPrimary() throws IOException {
        listener.setSoTimeout((int) RespClient.PATIENCE.toMillis());
    }

    int port() {
        return listener.getLocalPort();
    }

    /** Hangs up on the replica, takes its next connection, and returns its PSYNC. */
    String accept() throws IOException {
        hangUp();
        replica = new RespClient(listener.accept());
        while (true) {
            String command = String.join(" ", replica.read().texts());
            if (command.startsWith("PSYNC")) {
                return command;
            }
            send("+OK\r\n");
        }
    }

    /** Accepts, and sends an empty snapshot at offset 0. */
    void acceptAndSync() throws IOException {
        accept();
        send("\n+FULLRESYNC " + ID + " 0\r\n\n\n$" + EMPTY.length() + "\r\n" + EMPTY);
    }

    /** Reads until the replica hangs up, and returns the offsets that it has acknowledged. */
    List<Long> acknowledgementsUntilClosed() {
        List<Long> offsets = new ArrayList<>();
        for (Resp message = replica.read(); !message.equals(Resp.CLOSED); message = replica.read()) {
            offsets.add(Long.parseLong(message.texts().get(2)));
        }
        return offsets;
    }

    void send(String bytes) {
        replica.sendRaw(bytes);
    }

    @Override
    public void close() throws IOException {
        hangUp();
        listener.close();
    }

    private void hangUp() {
        if (replica != null) {
            replica.close();
        }
    }
}
