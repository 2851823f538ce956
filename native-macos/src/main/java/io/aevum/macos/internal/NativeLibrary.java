package io.aevum.macos.internal;

import io.aevum.core.internal.unix.NettyVersion;
import org.jspecify.annotations.Nullable;

/** Loads Netty's kqueue library, and puts a failure into words. It names no class of Netty's, which may be missing. */
final class NativeLibrary {
    private NativeLibrary() {}

    /** Returns null once the library is loaded and bound, or else why it is not. */
    static @Nullable Throwable load() {
        try {
            NettyKqueue.link();
            return null;
        } catch (LinkageError | RuntimeException e) {
            return new UnsupportedOperationException(
                    "cannot use Netty's kqueue library (version found: " + NettyVersion.found() + "): " + reason(e), e);
        }
    }

    private static String reason(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return root.toString();
    }
}
