package io.aevum.linux.internal;

import io.aevum.core.internal.unix.NettyVersion;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Loads Netty's epoll library, or says in a user's words why it cannot. */
final class NativeLibrary {
    private NativeLibrary() {}

    /**
     * Returns why epoll cannot be used, or null once it can.
     *
     * @param memoryMap the list of files that are mapped into this process
     */
    static @Nullable Throwable load(Path memoryMap) {
        if (Boolean.getBoolean("io.netty.transport.noNative")) {
            return new UnsupportedOperationException("-Dio.netty.transport.noNative=true turns native code off");
        }
        if (runsOnMusl(memoryMap)) {
            // Trying is no way to find out: the library has crashed JVMs there.
            return new UnsupportedOperationException("this JVM runs on musl, and Netty's epoll library needs glibc");
        }
        try {
            EpollWait.link();
            return null;
        } catch (LinkageError | RuntimeException e) {
            return explain(e);
        }
    }

    static UnsupportedOperationException explain(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String message;
        if (failure instanceof UnsatisfiedLinkError && root instanceof FileNotFoundException) {
            message = "aevum-netty has no epoll library for " + System.getProperty("os.arch") + " (" + root.getMessage()
                    + ")";
        } else if (failure instanceof UnsatisfiedLinkError) {
            String folder = System.getProperty("io.netty.native.workdir", System.getProperty("java.io.tmpdir"));
            message = "Netty's epoll library did not load (" + root.getMessage() + "). It is unpacked into " + folder
                    + "; if that is read-only or mounted noexec, name another folder with -Dio.netty.native.workdir";
        } else if (root instanceof ReflectiveOperationException || root instanceof LinkageError) {
            message = "a part of Netty 4.2 that it needs is missing or closed to it (" + root
                    + "); the version found is " + NettyVersion.found();
        } else {
            message = "Netty's epoll library did not start (" + root + ")";
        }
        return new UnsupportedOperationException(message, failure);
    }

    /** What counts is the C library of this process: a glibc system may have musl installed beside it. */
    private static boolean runsOnMusl(Path memoryMap) {
        try {
            String mapped = Files.readString(memoryMap, StandardCharsets.ISO_8859_1);
            return mapped.contains("/ld-musl-") || mapped.contains("/libc.musl-");
        } catch (IOException noProcFileSystem) {
            return Files.exists(Path.of("/lib/ld-musl-x86_64.so.1"))
                    || Files.exists(Path.of("/lib/ld-musl-aarch64.so.1"));
        }
    }
}
