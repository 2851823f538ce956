package io.aevum.core.internal.tls;

import io.aevum.core.Stream;
import io.aevum.core.TlsStream;
import io.aevum.core.internal.OwnedStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * One end of TLS over a socket. Reading drives the handshake, and writes take nothing until that is done.
 *
 * <p>It works in the buffers of whichever thread calls it, and keeps only what is left over: part of a record, input
 * that the caller had no room for, and output that the socket had no room for. So an idle one holds no buffer.
 */
public final class EngineStream extends OwnedStream implements TlsStream {
    /** Data waits for earlier output to leave. Only a peer that asks for new keys and never reads can reach this. */
    private static final int MAX_UNSENT = 256 * 1024;

    private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

    private final Stream socket;
    private final boolean isClient;
    private final Supplier<SSLEngine> engines;
    private final Consumer<SSLException> onFailure;
    private @Nullable SSLEngine engine;
    private @Nullable SSLSession session;
    private @Nullable String applicationProtocol;
    private @Nullable ByteBuffer partialRecord;
    private @Nullable ByteBuffer unread;
    private @Nullable ByteBuffer unsent;

    /** What went wrong behind the data that is still to be read. */
    private @Nullable IOException readFailure;

    private boolean established;
    private boolean closeNotifyReceived;
    private boolean inputEnded;
    private boolean shutdownWanted;
    private boolean closed;

    /**
     * Layers TLS on a socket. No work is done until the stream is first read or written.
     *
     * @param engines makes the engine, in the mode that {@code isClient} says
     * @param onFailure hears when the peer's records are refused
     */
    public EngineStream(
            Stream socket, boolean isClient, Supplier<SSLEngine> engines, Consumer<SSLException> onFailure) {
        super(isClient ? Origin.DIALLED : Origin.ACCEPTED);
        if (socket instanceof EngineStream) {
            // The two layers would work in the same buffers.
            throw new IllegalArgumentException("TLS cannot be layered on TLS");
        }
        this.socket = socket;
        this.isClient = isClient;
        this.engines = engines;
        this.onFailure = onFailure;
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        ByteBuffer input = unread;
        if (input == null) {
            input = inputEnded || readFailure != null ? NOTHING : receive();
        }
        if (!input.hasRemaining()) {
            if (readFailure != null) {
                throw readFailure;
            }
            return inputEnded ? END_OF_STREAM : 0;
        }
        int count = Math.min(input.remaining(), target.remaining());
        target.put(input.array(), input.arrayOffset() + input.position(), count);
        input.position(input.position() + count);
        unread = unread != null && input.hasRemaining() ? input : copyOfRest(input);
        return count;
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
        sendUnsent();
        sayHelloIfDue();
        int start = source.position();
        while (established && unsent == null && source.hasRemaining()) {
            SSLEngine tls = engine();
            ByteBuffer outgoing = Scratch.ofThisThread().outgoing.clear();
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
        return unread != null || inputEnded || readFailure != null;
    }

    @Override
    public boolean hasBufferedOutput() {
        return unsent != null || isHelloDue();
    }

    @Override
    public boolean isHandshaking() {
        return !established;
    }

    @Override
    protected void shutdownNow() throws IOException {
        sendClosingAlert();
        shutdownWanted = true;
        sendUnsent();
    }

    /** Sends close_notify, or the alert that a failure has left, if the socket has room for it. */
    @Override
    protected void closeNow() throws IOException {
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
    public @Nullable String backendName() {
        return socket instanceof OwnedStream owned ? owned.backendName() : null;
    }

    @Override
    public @Nullable Owner owner() {
        return socket instanceof OwnedStream owned ? owned.owner() : super.owner();
    }

    /** Whoever made this stream may still have the socket. */
    @Override
    public void setOwner(@Nullable Owner owner) {
        super.setOwner(owner);
        if (socket instanceof OwnedStream owned) {
            owned.setOwner(owner);
        }
    }

    @Override
    public @Nullable SSLSession session() {
        return session;
    }

    @Override
    public @Nullable String applicationProtocol() {
        return applicationProtocol == null || applicationProtocol.isEmpty() ? null : applicationProtocol;
    }

    @Override
    public @Nullable String serverName() {
        if (session instanceof ExtendedSSLSession extended) {
            for (SNIServerName name : extended.getRequestedServerNames()) {
                if (name instanceof SNIHostName host) {
                    return host.getAsciiName();
                }
            }
        }
        return null;
    }

    @Override
    public boolean receivedCloseNotify() {
        return closeNotifyReceived;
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
    protected @Nullable SocketAddress findLocalAddress() {
        return socket.localAddress();
    }

    @Override
    protected @Nullable SocketAddress findRemoteAddress() {
        return socket.remoteAddress();
    }

    private boolean isHelloDue() {
        return isClient && engine == null && !closed;
    }

    private void sayHelloIfDue() throws IOException {
        if (isHelloDue()) {
            ByteBuffer outgoing = Scratch.ofThisThread().outgoing.clear();
            answerHandshake(engine(), outgoing);
            send(outgoing);
        }
    }

    /** Reads the socket once, and returns the data of every record that is now whole. */
    private ByteBuffer receive() throws IOException {
        sayHelloIfDue();
        Scratch scratch = Scratch.ofThisThread();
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
                readFailure = failed(e);
            } catch (IOException e) {
                readFailure = e;
            }
            partialRecord = inputEnded ? null : copyOfRest(incoming);
        }
        inputEnded |= count == END_OF_STREAM;
        if (inputEnded && !established) {
            readFailure = new EOFException("the peer left during the TLS handshake");
        } else if (inputEnded && partialRecord != null) {
            readFailure = new EOFException("the peer left in the middle of a TLS record");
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
                closeNotifyReceived = true;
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
        if (!established && status == HandshakeStatus.NOT_HANDSHAKING && !tls.isOutboundDone()) {
            established = true;
            session = tls.getSession();
            applicationProtocol = tls.getApplicationProtocol();
        }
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
            ByteBuffer outgoing = Scratch.ofThisThread().outgoing.clear();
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
            tls = engines.get();
            engine = tls;
            tls.beginHandshake();
        }
        return tls;
    }

    /** A failed handshake keeps its type, which is how callers tell a refused certificate from a broken connection. */
    private SSLException failed(Exception cause) {
        String message = "TLS failed with " + socket.remoteAddress() + ": " + cause.getMessage();
        SSLException failure = established && !(cause instanceof SSLHandshakeException)
                ? new SSLException(message)
                : new SSLHandshakeException(message);
        failure.initCause(cause);
        onFailure.accept(failure);
        return failure;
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
