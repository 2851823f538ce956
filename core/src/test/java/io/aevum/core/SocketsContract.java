package io.aevum.core;

import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.spi.AeApi;
import java.io.File;
import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the socket interfaces promise, on top of what a multiplexer does. Each back end extends it once. */
public abstract class SocketsContract extends MultiplexerContract {
    @ParameterizedTest
    @EnumSource(names = {"IPV4", "IPV6", "UNIX"})
    void aListenerIsReadableWhileConnectionsWait(Kind kind) throws IOException {
        Listener listener = listen(address(kind));
        assertThat(listener.accept()).isNull();
        Ends ends = connect(listener.localAddress(), listener);
        assertThat(listener.accept()).isNull();
        AeApi api = multiplexer();
        api.addEvent(listener.fd(), NONE, READABLE);
        assertThat(poll(api, 0)).isEmpty();

        assertThat(ends.far().finishConnect()).isTrue();
        assertThat(ends.near().remoteAddress()).isEqualTo(listener.localAddress());
        assertThat(ends.far().localAddress()).isEqualTo(listener.localAddress());
        assertThat(ends.far().remoteAddress()).isNotNull().isEqualTo(ends.near().localAddress());
    }

    @Test
    void aTakenPortIsRefusedInPlainWords() throws IOException {
        SocketAddress taken = listen(ANY_PORT).localAddress();
        assertThatThrownBy(() -> listen(taken))
                .isInstanceOf(BindException.class)
                .hasMessageStartingWith("Address already in use");
    }

    @Test
    void anAddressOfAnotherHostCannotBeBound() {
        assertThatThrownBy(() -> listen(new InetSocketAddress("203.0.113.1", 0)))
                .isInstanceOf(BindException.class)
                .hasMessageContaining("assign requested address");
    }

    @Test
    void anUnresolvedAddressIsRefusedByName() {
        SocketAddress unresolved = InetSocketAddress.createUnresolved("localhost", 0);
        assertThatThrownBy(() -> listen(unresolved)).hasMessage("Unresolved address localhost");
        assertThatThrownBy(() -> backend().sockets().connect(unresolved)).hasMessage("Unresolved address localhost");
    }

    @Test
    void aPortCanBeBoundAgainWhileItsConnectionsLinger() throws IOException {
        Listener listener = listen(ANY_PORT);
        connect(listener.localAddress(), listener).far().close();
        listener.close();
        assertThat(port(listen(listener.localAddress()))).isEqualTo(port(listener));
    }

    @Test
    void theTwoWildcardsTogetherServeBothFamilies() throws IOException {
        address(Kind.IPV6);
        Listener six = listen(new InetSocketAddress("::", 0));
        SocketAddress wildcard = new InetSocketAddress("0.0.0.0", port(six));
        Listener four = six;
        if (!backend().name().equals("select")) {
            four = listen(wildcard);
            assertThat(four.localAddress()).isEqualTo(wildcard);
        } else if (OS.LINUX.isCurrentOs()) {
            assertThatThrownBy(() -> listen(wildcard))
                    .isInstanceOf(BindException.class)
                    .hasMessageContaining("bind :: alone");
        }
        SocketAddress overFour = new InetSocketAddress("127.0.0.1", port(six));
        SocketAddress overSix = new InetSocketAddress("::1", port(six));
        assertThat(connect(overFour, four).far().localAddress()).isEqualTo(overFour);
        assertThat(connect(overSix, six).far().localAddress()).isEqualTo(overSix);
    }

    @Test
    void closingAListenerRemovesItsFileButNotASuccessors() throws IOException {
        Path file = socketPath().getPath();
        Listener first = listen(socketPath());
        first.close();
        assertThat(file).doesNotExist();
        listen(socketPath());
        first.close();
        assertThat(file).existsNoFollowLinks();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aFileThatTookTheSocketsPlaceOutlivesTheListener() throws IOException {
        Listener listener = listen(socketPath());
        Files.delete(socketPath().getPath());
        Files.writeString(socketPath().getPath(), "kept");
        listener.close();
        assertThat(socketPath().getPath()).hasContent("kept");
    }

    @Test
    void aStaleSocketFileIsReplaced() throws IOException {
        ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(socketPath()).close();
        assertThat(socketPath().getPath()).existsNoFollowLinks();
        assertThat(connect(socketPath(), listen(socketPath())).near().remoteAddress())
                .isEqualTo(socketPath());
    }

    @Test
    void aLiveSocketFileIsLeftToItsOwner() throws IOException {
        Listener owner = listen(socketPath());
        assertThatThrownBy(() -> listen(socketPath()))
                .isInstanceOf(BindException.class)
                .hasMessage("Address already in use");
        assertThat(connect(socketPath(), owner).far()).isNotNull();
    }

    @Test
    void aFileOfAnotherKindIsLeftAlone() throws IOException {
        Files.writeString(socketPath().getPath(), "kept");
        assertThatThrownBy(() -> listen(socketPath()))
                .isInstanceOf(BindException.class)
                .hasMessageContaining("not a socket");
        assertThat(socketPath().getPath()).hasContent("kept");
    }

    @Test
    void aPathThatCannotBeMadeIsRefused() {
        assertThatThrownBy(() -> listen(UnixDomainSocketAddress.of(folder.resolve("x".repeat(120)))))
                .isInstanceOf(BindException.class)
                .hasMessageContaining("too long");
        assertThatThrownBy(() -> listen(UnixDomainSocketAddress.of(folder.resolve("no/s"))))
                .isInstanceOf(BindException.class);
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aRefusedConnectionSaysSo() throws IOException {
        // A port that this test holds, and does not listen on.
        SocketAddress deaf = open(Kind.IPV4).near().localAddress();
        assertThatThrownBy(() -> {
                    Stream stream = closeLater(backend().sockets().connect(deaf));
                    awaitReady(stream, WRITABLE);
                    assertThatThrownBy(stream::finishConnect).isInstanceOf(ConnectException.class);
                    stream.finishConnect();
                })
                .isInstanceOf(ConnectException.class)
                .hasMessageStartingWith("Connection refused");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void connectingDoesNotWaitForAFullBacklog() throws IOException {
        Listener listener = closeLater(backend().sockets().listen(ANY_PORT, 1));
        Stream last = null;
        for (int i = 0; i < 8; i++) {
            last = closeLater(backend().sockets().connect(listener.localAddress()));
        }
        assertThat(last.finishConnect()).isFalse();
        assertThat(last.read(ByteBuffer.allocate(1))).isZero();
        assertThat(last.write(ByteBuffer.allocate(1))).isZero();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void neitherFailuresNorMultiplexersLeakDescriptors() throws IOException {
        SocketAddress taken = listen(ANY_PORT).localAddress();
        listen(socketPath());
        SocketAddress missing = UnixDomainSocketAddress.of(folder.resolve("missing"));
        int before = new File("/proc/self/fd").list().length;
        for (int i = 0; i < 50; i++) {
            assertThatThrownBy(() -> listen(taken)).isInstanceOf(BindException.class);
            assertThatThrownBy(() -> listen(socketPath())).isInstanceOf(BindException.class);
            assertThatThrownBy(() -> backend().sockets().connect(missing)).hasMessage("No such file or directory");
            backend().create(1).close();
        }
        // The margin is for what the JVM opens meanwhile.
        assertThat(new File("/proc/self/fd").list()).hasSizeLessThan(before + 25);
    }

    @Test
    void numbersAreUniqueAndReused() throws IOException {
        Set<Integer> seen = new HashSet<>();
        for (int i = 0; i < 100; i++) {
            Ends ends = open(Kind.PIPE);
            assertThat(ends.near().fd()).isNotEqualTo(ends.far().fd());
            seen.add(ends.far().fd());
            ends.near().close();
            ends.far().close();
        }
        assertThat(seen).hasSizeLessThan(25);
    }

    @ParameterizedTest
    @EnumSource
    void aClosedStreamNeverTouchesTheNextOwnerOfItsNumber(Kind kind) throws IOException {
        Ends old = open(kind);
        old.near().close();
        old.far().close();
        Ends next = open(Kind.PIPE);
        old.near().close();
        old.far().close();
        ByteBuffer buffer = ByteBuffer.allocateDirect(8);
        assertThatThrownBy(() -> old.far().read(buffer)).isInstanceOf(ClosedChannelException.class);
        assertThatThrownBy(() -> old.near().write(buffer)).isInstanceOf(ClosedChannelException.class);
        assertThat(old.near().localAddress()).isNull();
        assertThat(old.near().remoteAddress()).isNull();
        assertThat(makeReadable(next).read(buffer)).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aReadTellsNothingYetFromTheEnd(Kind kind) throws IOException {
        Ends ends = open(kind);
        ByteBuffer buffer = ByteBuffer.allocateDirect(8).position(2);
        assertThat(ends.far().read(buffer)).isZero();
        assertThat(makeReadable(ends).read(ByteBuffer.allocateDirect(0))).isZero();
        assertThatThrownBy(() -> ends.far().read(buffer.asReadOnlyBuffer()))
                .isInstanceOf(ReadOnlyBufferException.class);
        assertThat(ends.far().read(buffer)).isOne();
        ends.near().close();
        awaitReady(ends.far(), READABLE);
        assertThat(ends.far().read(buffer)).isEqualTo(Stream.END_OF_STREAM);
        assertThat(ends.far().read(ByteBuffer.allocate(1))).isEqualTo(Stream.END_OF_STREAM);
        assertThat(buffer.position()).isEqualTo(3);
    }

    @ParameterizedTest
    @EnumSource
    void aFullStreamTakesNothing(Kind kind) throws IOException {
        Stream near = open(kind).near();
        ByteBuffer block = ByteBuffer.allocateDirect(1 << 16);
        int written;
        do {
            written = near.write(block.clear());
            assertThat(block.position()).isEqualTo(written);
        } while (written > 0);
    }

    @ParameterizedTest
    @EnumSource
    void bytesArriveInOrderFromAnyMixOfBuffers(Kind kind) throws IOException {
        Ends ends = open(kind);
        Random random = new Random(1);
        for (int round = 0; round < 12; round++) {
            byte[] sent = new byte[300_000];
            random.nextBytes(sent);
            // More pieces than one system call takes, some empty, between two that must not be touched.
            int pieces = round < 6 ? 1 : 1500;
            ByteBuffer[] sources = new ByteBuffer[pieces + 2];
            int cut = 0;
            for (int i = 1; i <= pieces; i++) {
                int size = i == pieces ? sent.length - cut : random.nextInt(40);
                ByteBuffer piece = buffer(round % 3 == 0 || (round % 3 == 1 && random.nextBoolean()), size + 1);
                sources[i] = piece.put(1, sent, cut, size).position(1).asReadOnlyBuffer();
                cut += size;
            }
            ByteBuffer received = buffer(round % 2 == 0, sent.length);
            long written = 0;
            while (received.hasRemaining()) {
                written += pieces == 1
                        ? ends.near().write(sources[1])
                        : ends.near().write(sources, 1, pieces);
                ends.far().read(received);
            }
            assertThat(written).isEqualTo(sent.length);
            assertThat(sources[pieces].hasRemaining()).isFalse();
            assertThat(received.flip().mismatch(ByteBuffer.wrap(sent))).isNegative();
        }
    }

    @Test
    void oneGatheringWriteTakesSeveralBuffers() throws IOException {
        ByteBuffer[] sources = {buffer(true, 0), buffer(true, 3), buffer(true, 0), buffer(true, 4), buffer(true, 5)};
        Stream near = open(Kind.IPV4).near();
        assertThat(near.write(sources, 0, 4)).isEqualTo(7);
        assertThat(near.write(sources, 0, 4)).isZero();
        assertThatThrownBy(() -> near.write(sources, 4, 2)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"IPV4", "PIPE"})
    void directBuffersCostNoAllocation(Kind kind) throws IOException {
        Ends ends = open(kind);
        ends.near().setTcpNoDelay(true);
        ByteBuffer[] sources = {buffer(true, 8), buffer(true, 8)};
        ByteBuffer target = buffer(true, 64);
        long allocated = allocatedByAThousand(() -> {
            ends.near().write(sources[0].clear());
            sources[0].clear();
            sources[1].clear();
            ends.near().write(sources, 0, 2);
            ends.far().read(target.clear());
        });
        assertThat(allocated).isLessThan(1000);
    }

    @ParameterizedTest
    @EnumSource(names = {"IPV4", "UNIX"})
    void readingGoesOnAfterTheOutputIsShut(Kind kind) throws IOException {
        Ends ends = open(kind);
        ends.near().shutdownOutput();
        awaitReady(ends.far(), READABLE);
        assertThat(ends.far().read(ByteBuffer.allocate(1))).isEqualTo(Stream.END_OF_STREAM);
        assertThat(makeReadable(new Ends(ends.far(), ends.near())).read(ByteBuffer.allocate(1)))
                .isOne();
    }

    @ParameterizedTest
    @EnumSource
    void everyStreamTakesTheTcpOptions(Kind kind) throws IOException {
        Ends ends = open(kind);
        ends.near().setTcpNoDelay(true);
        ends.near().setKeepAlive(1);
        ends.near().setKeepAlive(Integer.MAX_VALUE);
        assertThatThrownBy(() -> ends.near().setKeepAlive(-1)).hasMessageContaining("negative");
        assertThat(makeReadable(ends).read(ByteBuffer.allocate(1))).isOne();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void keepAliveArmsTheKernelsTimerAndZeroDisarmsIt() throws IOException {
        Stream near = open(Kind.IPV4).near();
        near.setKeepAlive(300);
        String[] timer = kernelTimer(near);
        assertThat(timer[0]).isEqualTo("02");
        assertThat(Long.parseLong(timer[1], 16) / 100).isBetween(240L, 300L);
        near.setKeepAlive(0);
        assertThat(kernelTimer(near)[0]).isEqualTo("00");
    }

    @Test
    void aPipeIsConnectedOneWayAndHasNoAddresses() throws IOException {
        Ends pipe = open(Kind.PIPE);
        assertThat(pipe.near().finishConnect()).isTrue();
        assertThat(pipe.near().localAddress()).isNull();
        assertThat(pipe.far().remoteAddress()).isNull();
        assertThatThrownBy(() -> pipe.near().read(ByteBuffer.allocate(1))).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> pipe.far().write(ByteBuffer.allocate(1))).isInstanceOf(IOException.class);
    }

    @Test
    void everyCallOnARefusedConnectionThrowsTheSame() throws IOException {
        SocketAddress deaf = open(Kind.IPV4).near().localAddress();
        List<ThrowingConsumer<Stream>> calls = List.of(
                stream -> stream.read(ByteBuffer.allocate(1)),
                stream -> stream.write(ByteBuffer.allocate(1)),
                Stream::shutdownOutput);
        for (ThrowingConsumer<Stream> call : calls) {
            assertThatThrownBy(() -> {
                        Stream stream = closeLater(backend().sockets().connect(deaf));
                        awaitReady(stream, READABLE);
                        call.accept(stream);
                    })
                    .isInstanceOf(ConnectException.class)
                    .hasMessageStartingWith("Connection refused");
        }
    }

    @Test
    void aBacklogOfZeroMeansTheDefault() throws IOException {
        Listener listener = closeLater(backend().sockets().listen(ANY_PORT, 0));
        for (int i = 0; i < 64; i++) {
            awaitReady(closeLater(backend().sockets().connect(listener.localAddress())), WRITABLE);
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void shuttingTheOutputWhileConnectingIsRefusedAndTheAttemptGoesOn() throws IOException {
        Listener listener = closeLater(backend().sockets().listen(ANY_PORT, 1));
        Stream last = null;
        for (int i = 0; i < 8; i++) {
            last = closeLater(backend().sockets().connect(listener.localAddress()));
        }
        assertThatThrownBy(last::shutdownOutput)
                .isInstanceOf(SocketException.class)
                .hasMessage("Socket is not connected");
        assertThat(last.finishConnect()).isFalse();
    }

    @ParameterizedTest
    @EnumSource(names = {"IPV4", "UNIX", "PIPE"})
    @DisabledOnOs(OS.WINDOWS)
    void aWriteThatNobodyCanReadIsABrokenPipe(Kind kind) throws IOException {
        Ends ends = open(kind);
        if (kind == Kind.PIPE) {
            ends.far().close();
        } else {
            ends.near().shutdownOutput();
        }
        assertThatThrownBy(() -> ends.near().write(ByteBuffer.allocate(1)))
                .isInstanceOf(SocketException.class)
                .hasMessage("Broken pipe");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void listenersThatAllAskForItShareAPort() throws IOException {
        SocketOptions sharing = SocketOptions.DEFAULT.withReusePort();
        SocketAddress address =
                closeLater(backend().sockets().listen(ANY_PORT, 1, sharing)).localAddress();
        assertThat(closeLater(backend().sockets().listen(address, 1, sharing)).localAddress())
                .isEqualTo(address);
        assertThatThrownBy(() -> listen(address)).isInstanceOf(BindException.class);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aConnectionComesFromItsLocalAddress() throws IOException {
        Listener listener = listen(ANY_PORT);
        InetSocketAddress local = new InetSocketAddress("127.0.0.7", 0);
        closeLater(backend().sockets().connect(listener.localAddress(), SocketOptions.DEFAULT.withLocalAddress(local)));
        awaitReady(listener, READABLE);
        assertThat(((InetSocketAddress) closeLater(listener.accept()).remoteAddress()).getAddress())
                .isEqualTo(local.getAddress());
    }

    @ParameterizedTest
    @EnumSource(names = {"IPV4", "UNIX"})
    @EnabledOnOs(OS.LINUX)
    void smallBuffersFillSoonInBothDirections(Kind kind) throws IOException {
        SocketOptions small = SocketOptions.DEFAULT.withSendBuffer(8192).withReceiveBuffer(8192);
        Listener listener = closeLater(backend().sockets().listen(address(kind), 1, small));
        Stream dialled = closeLater(backend().sockets().connect(listener.localAddress(), small));
        awaitReady(listener, READABLE);
        for (Stream stream : List.of(dialled, closeLater(listener.accept()))) {
            ByteBuffer bytes = ByteBuffer.allocateDirect(1 << 20);
            while (stream.write(bytes) > 0) {
                assertThat(bytes.position()).isLessThan(64 << 10);
            }
            assertThat(bytes.position()).isPositive();
        }
    }

    /** The kind of the connection's running timer, and the hundredths of a second left, both in hexadecimal. */
    private static String[] kernelTimer(Stream stream) throws IOException {
        String ends = ":%04X 0100007F:%04X 01 "
                .formatted(
                        ((InetSocketAddress) stream.localAddress()).getPort(),
                        ((InetSocketAddress) stream.remoteAddress()).getPort());
        String row = Files.readAllLines(Path.of("/proc/net/tcp")).stream()
                .filter(line -> line.contains(ends))
                .findFirst()
                .orElseThrow();
        return row.strip().split(" +")[5].split(":");
    }

    private static ByteBuffer buffer(boolean direct, int capacity) {
        return direct ? ByteBuffer.allocateDirect(capacity) : ByteBuffer.allocate(capacity);
    }
}
