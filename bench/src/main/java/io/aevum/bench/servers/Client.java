package io.aevum.bench.servers;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** A blocking connection that speaks RESP2 and RESP3. An error reply is thrown, wherever it is nested. */
public final class Client implements Closeable {
    private static final int REPLY_LIMIT_MILLIS = 120_000;

    private final Socket socket;
    private final InputStream in;
    private final StringBuilder unsent = new StringBuilder();

    public Client(int port) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(REPLY_LIMIT_MILLIS);
        in = new BufferedInputStream(socket.getInputStream());
    }

    public List<String> call(String... words) throws IOException {
        queue(words);
        flush();
        return read();
    }

    public void queue(String... words) {
        unsent.append('*').append(words.length).append("\r\n");
        for (String word : words) {
            unsent.append('$').append(word.length()).append("\r\n").append(word).append("\r\n");
        }
    }

    public void flush() throws IOException {
        socket.getOutputStream().write(unsent.toString().getBytes(StandardCharsets.ISO_8859_1));
        unsent.setLength(0);
    }

    /** The strings and numbers of the next reply, in order. A null adds none. */
    public List<String> read() throws IOException {
        List<String> leaves = new ArrayList<>(1);
        readInto(leaves);
        return leaves;
    }

    /** For replies that are too many to parse. */
    public InputStream bytes() {
        return in;
    }

    /** Closes with a reset, which frees the port at once. */
    public void abort() throws IOException {
        socket.setSoLinger(true, 0);
        close();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private void readInto(List<String> leaves) throws IOException {
        char type = next();
        String line = restOfLine();
        switch (type) {
            case '+', ':', ',', '#', '(' -> leaves.add(line);
            case '$', '=' -> readString(Integer.parseInt(line), leaves);
            case '*', '~', '>' -> readElements(Integer.parseInt(line), leaves);
            case '%' -> readElements(2 * Integer.parseInt(line), leaves);
            case '_' -> {}
            default -> throw new IOException("the server answered " + type + line);
        }
    }

    private void readString(int length, List<String> leaves) throws IOException {
        if (length >= 0) {
            leaves.add(new String(in.readNBytes(length), StandardCharsets.ISO_8859_1));
            restOfLine();
        }
    }

    private void readElements(int count, List<String> leaves) throws IOException {
        for (int i = 0; i < count; i++) {
            readInto(leaves);
        }
    }

    private String restOfLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (char c = next(); c != '\r'; c = next()) {
            line.append(c);
        }
        next();
        return line.toString();
    }

    private char next() throws IOException {
        int c = in.read();
        if (c < 0) {
            throw new EOFException("the server closed the connection");
        }
        return (char) c;
    }
}
