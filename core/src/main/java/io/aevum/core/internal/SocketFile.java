package io.aevum.core.internal;

import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The file of a Unix-domain listener. */
public final class SocketFile {
    private static final int FILE_TYPE_BITS = 0xF000;
    private static final int SOCKET_TYPE = 0xC000;

    private final Path path;
    private final @Nullable Object identity;

    /** Remembers the file that binding to {@code address} has just made. */
    public SocketFile(UnixDomainSocketAddress address) throws IOException {
        path = address.getPath();
        identity = attributes(path).fileKey();
    }

    /**
     * Makes way for a listener by removing a socket file that nobody listens on. To find out, it connects.
     *
     * @throws BindException if somebody does listen, or the file is of another kind
     */
    public static void removeIfStale(UnixDomainSocketAddress address) throws IOException {
        Path path = address.getPath();
        if (path.toString().isEmpty()) {
            throw new BindException("The path of the socket is empty");
        }
        if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        if (!isSocket(path)) {
            throw new BindException("Address already in use by a file that is not a socket");
        }
        if (!refusesConnections(address)) {
            throw new BindException("Address already in use");
        }
        try {
            Files.deleteIfExists(path);
        } catch (IOException e) {
            throw Addresses.cannotBind(new IOException("Cannot remove the stale socket file " + e.getMessage(), e));
        }
    }

    /** Removes the file, unless another has taken its place. Call it while the socket is open and pins its identity. */
    public void remove() throws IOException {
        try {
            if (Objects.equals(identity, attributes(path).fileKey())) {
                Files.delete(path);
            }
        } catch (NoSuchFileException expected) {
            // Somebody else has removed it.
        }
    }

    private static boolean isSocket(Path path) throws IOException {
        if (!path.getFileSystem().supportedFileAttributeViews().contains("unix")) {
            return attributes(path).isOther();
        }
        int mode = (Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS);
        return (mode & FILE_TYPE_BITS) == SOCKET_TYPE;
    }

    private static boolean refusesConnections(UnixDomainSocketAddress address) throws IOException {
        try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            probe.configureBlocking(false);
            try {
                if (!probe.connect(address)) {
                    probe.finishConnect();
                }
                return false;
            } catch (SocketException e) {
                // A full backlog or a missing permission says nothing about the owner's death.
                return e instanceof ConnectException;
            }
        }
    }

    private static BasicFileAttributes attributes(Path path) throws IOException {
        return Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    }
}
