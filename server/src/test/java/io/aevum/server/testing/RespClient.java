package io.aevum.server.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.aevum.server.testing.Resp.Type;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A blocking client that hides nothing: it sends any bytes, and returns errors, pushes and the end of the stream as
 * replies. One thread may send while another reads.
 */
public final class RespClient implements AutoCloseable {
    /** How long a test waits for anything. It is reached only by a test that fails. */
    public static final Duration PATIENCE = Duration.ofSeconds(20);

    private static final int END_OF_STREAM = -1;

    private final Socket socket;
    private final InputStream input;

    /** Wraps a connected socket, for a test that needs options of its own or TLS. */
    public RespClient(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        socket.setSoTimeout((int) PATIENCE.toMillis());
        input = new BufferedInputStream(socket.getInputStream());
    }

    /** Connects to a port of 127.0.0.1. */
    public static RespClient connect(int port) {
        try {
            Socket socket = new Socket();
            socket.connect(new InetSocketAddress("127.0.0.1", port), (int) PATIENCE.toMillis());
            return new RespClient(socket);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A command as an array of bulk strings. A {@code byte[]} goes as it is, anything else as its text in UTF-8. */
    public static byte[] encode(Object... command) {
        ByteArrayOutputStream request = new ByteArrayOutputStream();
        request.writeBytes(("*" + command.length + "\r\n").getBytes(UTF_8));
        for (Object argument : command) {
            byte[] bytes = argument instanceof byte[] given
                    ? given
                    : argument.toString().getBytes(UTF_8);
            request.writeBytes(("$" + bytes.length + "\r\n").getBytes(UTF_8));
            request.writeBytes(bytes);
            request.writeBytes("\r\n".getBytes(UTF_8));
        }
        return request.toByteArray();
    }

    /** Sends a command and reads one reply. */
    public Resp call(Object... command) {
        return send(command).read();
    }

    public RespClient send(Object... command) {
        return sendRaw(encode(command));
    }

    /** Sends each char as one byte. */
    public RespClient sendRaw(String bytes) {
        return sendRaw(bytes.getBytes(ISO_8859_1));
    }

    public RespClient sendRaw(byte[] bytes) {
        try {
            socket.getOutputStream().write(bytes);
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The next reply, or {@link Resp#CLOSED} if the server closed or reset the connection between replies. */
    public Resp read() {
        try {
            int marker = readFirstByte();
            return marker == END_OF_STREAM ? Resp.CLOSED : readAfter(marker);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One field of {@code INFO everything}. */
    public String info(String field) {
        String prefix = field + ":";
        return call("INFO", "everything")
                .text()
                .lines()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .findFirst()
                .orElseThrow(() -> new AssertionError("INFO has no field " + field));
    }

    /** Ends the stream to the server, and leaves the one from it open. */
    public void shutdownOutput() {
        try {
            socket.shutdownOutput();
        } catch (SocketException alreadyReset) {
            // The next read reports it.
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private int readFirstByte() throws IOException {
        try {
            return input.read();
        } catch (SocketException e) {
            if (socket.isClosed()) {
                throw e;
            }
            return END_OF_STREAM;
        }
    }

    private Resp readAfter(int marker) throws IOException {
        String line = readLine();
        return switch (marker) {
            case '+' -> Resp.scalar(Type.SIMPLE, line);
            case '-' -> Resp.scalar(Type.ERROR, line);
            case ':' -> Resp.scalar(Type.INTEGER, line);
            case '_' -> Resp.scalar(Type.NULL, line);
            case '#' -> Resp.scalar(Type.BOOLEAN, line);
            case ',' -> Resp.scalar(Type.DOUBLE, line);
            case '(' -> Resp.scalar(Type.BIG_NUMBER, line);
            case '$' -> line.equals("-1") ? Resp.NIL : readString(Type.BULK, line);
            case '!' -> readString(Type.BULK_ERROR, line);
            case '=' -> readString(Type.VERBATIM, line);
            case '*' -> line.equals("-1") ? Resp.scalar(Type.NIL_ARRAY, "") : readItems(Type.ARRAY, line, 1);
            case '~' -> readItems(Type.SET, line, 1);
            case '>' -> readItems(Type.PUSH, line, 1);
            case '%' -> readItems(Type.MAP, line, 2);
            case '|' -> readItems(Type.ATTRIBUTE, line, 2);
            default -> throw new IOException("not a reply: " + Resp.quote((char) marker + line));
        };
    }

    private Resp readString(Type type, String length) throws IOException {
        byte[] bytes = input.readNBytes(Integer.parseInt(length));
        if (!readLine().isEmpty()) {
            throw new IOException("a string is longer than its declared " + length + " bytes");
        }
        return Resp.scalar(type, new String(bytes, ISO_8859_1));
    }

    private Resp readItems(Type type, String count, int itemsPerEntry) throws IOException {
        List<Resp> items = new ArrayList<>();
        for (int left = Integer.parseUnsignedInt(count) * itemsPerEntry; left > 0; left--) {
            items.add(readAfter(readByte()));
        }
        return Resp.aggregate(type, items);
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = readByte(); next != '\r'; next = readByte()) {
            line.append((char) next);
        }
        if (readByte() != '\n') {
            throw new IOException("CR without LF after " + Resp.quote(line.toString()));
        }
        return line.toString();
    }

    private int readByte() throws IOException {
        int next = input.read();
        if (next == END_OF_STREAM) {
            throw new EOFException("the connection closed in the middle of a reply");
        }
        return next;
    }
}
