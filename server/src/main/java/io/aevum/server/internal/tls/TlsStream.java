package io.aevum.server.internal.tls;

import io.aevum.core.Stream;
import io.aevum.server.internal.bytes.Text;
import java.io.EOFException;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.Objects;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * One end of TLS over a socket. Reading drives the handshake, and writes take nothing until that is done.
 *
 * <p>It works in the buffers of whichever thread calls it, and keeps only what is left over: part of a record, input
 * that the caller had no room for, and output that the socket had no room for. So an idle one holds no buffer.
 */
final class TlsStream implements Stream {
    /** Data waits for earlier output to leave. Only a peer that asks for new keys and never reads can reach this. */
    private static final int MAX_UNSENT = 256 * 1024;

    private final Stream socket;
    private final TlsContext context;
    private @Nullable SSLEngine engine;
    private @Nullable ByteBuffer partialRecord;
    private @Nullable ByteBuffer unread;
    private @Nullable ByteBuffer unsent;
    private boolean established;
    private boolean inputEnded;
    private boolean shutdownWanted;
    private boolean closed;

    TlsStream(Stream socket, TlsContext context) {
        this.socket = socket;
        this.context = context;
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        ByteBuffer input = unread;
        if (input == null) {
            if (inputEnded) {
                return END_OF_STREAM;
            }
            input = receive();
        }
        int count = Math.min(input.remaining(), target.remaining());
        target.put(input.array(), input.arrayOffset() + input.position(), count);
        input.position(input.position() + count);
        unread = unread != null && input.hasRemaining() ? input : copyOfRest(input);
        return count == 0 && unread == null && inputEnded ? END_OF_STREAM : count;
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
        sendUnsent();
        if (engine == null && context.isClient()) {
            sayHello();
        }
        int start = source.position();
        while (established && unsent == null && source.hasRemaining()) {
            SSLEngine tls = engine();
            ByteBuffer outgoing = context.scratchOfThisThread().outgoing.clear();
            do {
                SSLEngineResult result = tls.wrap(source, outgoing);
                if (result.bytesProduced() == 0) {
                    throw new SSLException("the TLS session is closed");
                }
            } while (source.hasRemaining() && hasRoomForRecord(tls, outgoing));
            send(outgoing);
        }
        return source.position() - start;
    }

    @Override
    public long write(ByteBuffer[] sources, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, sources.length);
        long count = 0;
        for (int i = offset; i < offset + length; i++) {
            count += write(sources[i]);
            if (sources[i].hasRemaining()) {
                break;
            }
        }
        return count;
    }

    @Override
    public boolean hasBufferedInput() {
        return unread != null || inputEnded;
    }

    @Override
    public boolean hasBufferedOutput() {
        return unsent != null;
    }

    @Override
    public boolean isHandshaking() {
        return !established;
    }

    @Override
    public void shutdownOutput() throws IOException {
        sendClosingAlert();
        shutdownWanted = true;
        sendUnsent();
    }

    /** Sends close_notify, or the alert that a failure has left, if the socket has room for it. */
    @Override
    public void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        try {
            sendClosingAlert();
        } catch (IOException peerIsGone) {
            // Nobody is left to tell.
        } finally {
            partialRecord = null;
            unread = null;
            unsent = null;
            socket.close();
        }
    }

    @Override
    public int fd() {
        return socket.fd();
    }

    @Override
    public boolean finishConnect() throws IOException {
        return socket.finishConnect();
    }

    @Override
    public void setTcpNoDelay(boolean noDelay) throws IOException {
        socket.setTcpNoDelay(noDelay);
    }

    @Override
    public void setKeepAlive(int idleSeconds) throws IOException {
        socket.setKeepAlive(idleSeconds);
    }

    @Override
    public @Nullable SocketAddress localAddress() {
        return socket.localAddress();
    }

    @Override
    public @Nullable SocketAddress remoteAddress() {
        return socket.remoteAddress();
    }

    private void sayHello() throws IOException {
        ByteBuffer outgoing = context.scratchOfThisThread().outgoing.clear();
        answerHandshake(engine(), outgoing);
        send(outgoing);
    }

    /** Reads the socket once, and returns the data of every record that is now whole. */
    private ByteBuffer receive() throws IOException {
        Scratch scratch = context.scratchOfThisThread();
        ByteBuffer incoming = scratch.incoming.clear();
        ByteBuffer decrypted = scratch.decrypted.clear();
        if (partialRecord != null) {
            incoming.put(partialRecord.rewind());
        }
        int count = socket.read(incoming);
        if (count > 0) {
            try {
                decrypt(incoming.flip(), decrypted, scratch.outgoing.clear());
            } catch (SSLException | RuntimeException e) {
                throw logged(e);
            }
            partialRecord = inputEnded ? null : copyOfRest(incoming);
        }
        // Many clients hang up without close_notify. RESP has its own framing, so nothing cut short is ever run.
        inputEnded |= count == END_OF_STREAM;
        if (inputEnded && !established) {
            throw new EOFException("the peer left during the TLS handshake");
        }
        return decrypted.flip();
    }

    private void decrypt(ByteBuffer incoming, ByteBuffer decrypted, ByteBuffer outgoing) throws IOException {
        SSLEngine tls = engine();
        while (incoming.hasRemaining() && !inputEnded) {
            SSLEngineResult result = tls.unwrap(incoming, decrypted);
            if (result.getStatus() == Status.BUFFER_UNDERFLOW) {
                break;
            }
            if (result.getStatus() == Status.CLOSED) {
                inputEnded = true;
            } else if (result.bytesConsumed() == 0) {
                throw new SSLException("a record cannot be read: " + result.getStatus());
            } else {
                answerHandshake(tls, outgoing);
            }
        }
        send(outgoing);
    }

    /** Does what the engine asks for, until it needs input again. */
    private void answerHandshake(SSLEngine tls, ByteBuffer outgoing) throws IOException {
        HandshakeStatus status = tls.getHandshakeStatus();
        while (status == HandshakeStatus.NEED_TASK || status == HandshakeStatus.NEED_WRAP) {
            if (status == HandshakeStatus.NEED_WRAP) {
                if (!wrapOwnRecord(tls, outgoing)) {
                    throw new SSLException("the handshake cannot go on");
                }
            } else if (established) {
                // A second handshake would cost the loop a signature whenever the peer liked.
                throw new SSLException("renegotiation is refused");
            } else {
                tls.getDelegatedTask().run();
            }
            status = tls.getHandshakeStatus();
        }
        established |= status == HandshakeStatus.NOT_HANDSHAKING && !tls.isOutboundDone();
    }

    /** Adds a record of the engine's own to the output, and returns whether it had one. */
    private boolean wrapOwnRecord(SSLEngine tls, ByteBuffer outgoing) throws IOException {
        if (!hasRoomForRecord(tls, outgoing)) {
            send(outgoing);
        }
        return tls.wrap(ByteBuffer.allocate(0), outgoing).bytesProduced() > 0;
    }

    private void sendClosingAlert() throws IOException {
        SSLEngine tls = engine;
        if (tls != null) {
            ByteBuffer outgoing = context.scratchOfThisThread().outgoing.clear();
            tls.closeOutbound();
            boolean more = true;
            while (more && !tls.isOutboundDone()) {
                more = wrapOwnRecord(tls, outgoing);
            }
            sendUnsent();
            send(outgoing);
        }
    }

    /** Empties a buffer that was being filled: into the socket, and what that will not take into {@link #unsent}. */
    private void send(ByteBuffer outgoing) throws IOException {
        outgoing.flip();
        ByteBuffer earlier = unsent;
        if (earlier == null) {
            socket.write(outgoing);
            unsent = copyOfRest(outgoing);
        } else if (outgoing.hasRemaining()) {
            int size = earlier.remaining() + outgoing.remaining();
            if (size > MAX_UNSENT) {
                throw new SSLException("the peer does not read the answers to its TLS messages");
            }
            unsent = ByteBuffer.allocate(size).put(earlier).put(outgoing).flip();
        }
        outgoing.clear();
    }

    private void sendUnsent() throws IOException {
        ByteBuffer waiting = unsent;
        if (waiting != null) {
            socket.write(waiting);
            unsent = waiting.hasRemaining() ? waiting : null;
        }
        if (shutdownWanted && unsent == null) {
            shutdownWanted = false;
            socket.shutdownOutput();
        }
    }

    private SSLEngine engine() throws SSLException {
        SSLEngine tls = engine;
        if (tls == null) {
            tls = context.newEngine();
            tls.beginHandshake();
            engine = tls;
        }
        return tls;
    }

    /** Anyone who can connect can cause this, so it is logged only on request. */
    private SSLException logged(Exception failure) {
        String message = Text.oneLine("TLS failed with " + socket.remoteAddress() + ": " + failure.getMessage());
        context.log().log(Level.DEBUG, message);
        return new SSLException(message, failure);
    }

    private static boolean hasRoomForRecord(SSLEngine tls, ByteBuffer outgoing) {
        return outgoing.remaining() >= tls.getSession().getPacketBufferSize();
    }

    private static @Nullable ByteBuffer copyOfRest(ByteBuffer buffer) {
        return buffer.hasRemaining()
                ? ByteBuffer.allocate(buffer.remaining()).put(buffer).flip()
                : null;
    }
}
