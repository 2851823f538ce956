package io.aevum.server.internal.listeners;

import io.aevum.core.Acceptor;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Opens the listener of {@code unixsocket}.
 *
 * <p>The socket file is created with the umask's permissions, and a JVM cannot change its umask. If those are wider
 * than {@code unixsocketperm}, the connections made before the permissions were narrowed are closed unread.
 */
final class UnixSocket {
    private static final int OWNER_READ_BIT = 0400;

    private final Consumer<Stream> onAccept;
    private boolean admitting;

    private UnixSocket(Consumer<Stream> onAccept) {
        this.onAccept = onAccept;
    }

    /** Call it before the loop has anything else to serve. A mode of 0 leaves the permissions to the umask, and an empty group leaves the group alone. */
    static Acceptor open(EventLoop loop, Path path, int mode, String group, int backlog, Consumer<Stream> onAccept)
            throws IOException {
        UnixSocket gate = new UnixSocket(onAccept);
        Acceptor acceptor = Acceptor.open(loop, List.of(UnixDomainSocketAddress.of(path)), backlog, gate::accept);
        try {
            boolean mayHoldStrangers = !group.isEmpty() && changeGroup(path, group);
            mayHoldStrangers |= mode != 0 && restrict(path, permissions(mode));
            while (mayHoldStrangers) {
                mayHoldStrangers = loop.processEvents(EventLoop.FILE_EVENTS | EventLoop.DONT_WAIT) > 0;
            }
        } catch (IOException | UnsupportedOperationException e) {
            acceptor.close();
            throw new IOException("cannot apply unixsocketperm or unixsocketgroup to " + path + ": " + e, e);
        }
        gate.admitting = true;
        return acceptor;
    }

    private void accept(Stream stream) {
        if (admitting) {
            onAccept.accept(stream);
            return;
        }
        try {
            stream.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns whether the group that it was born with could connect. */
    private static boolean changeGroup(Path path, String group) throws IOException {
        Files.getFileAttributeView(path, PosixFileAttributeView.class)
                .setGroup(path.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByGroupName(group));
        return Files.getPosixFilePermissions(path).contains(PosixFilePermission.GROUP_WRITE);
    }

    /** Returns whether another user has lost the right to connect, which is the right to write. */
    private static boolean restrict(Path path, Set<PosixFilePermission> wanted) throws IOException {
        Set<PosixFilePermission> before = Files.getPosixFilePermissions(path);
        Files.setPosixFilePermissions(path, wanted);
        return EnumSet.of(PosixFilePermission.GROUP_WRITE, PosixFilePermission.OTHERS_WRITE).stream()
                .anyMatch(right -> before.contains(right) && !wanted.contains(right));
    }

    private static Set<PosixFilePermission> permissions(int mode) {
        Set<PosixFilePermission> permissions = EnumSet.noneOf(PosixFilePermission.class);
        int bit = OWNER_READ_BIT;
        for (PosixFilePermission permission : PosixFilePermission.values()) {
            if ((mode & bit) != 0) {
                permissions.add(permission);
            }
            bit >>= 1;
        }
        return permissions;
    }
}
