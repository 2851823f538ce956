package io.aevum.macos.internal;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.Collections;
import java.util.Properties;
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
                    "cannot use Netty's kqueue library (version found: " + nettyVersion() + "): " + reason(e), e);
        }
    }

    private static String reason(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return root.toString();
    }

    private static String nettyVersion() {
        Properties versions = new Properties();
        try {
            ClassLoader loader = NativeLibrary.class.getClassLoader();
            for (URL file : Collections.list(loader.getResources("META-INF/io.netty.versions.properties"))) {
                try (InputStream content = file.openStream()) {
                    versions.load(content);
                }
            }
        } catch (IOException e) {
            return "unreadable";
        }
        return versions.getProperty(
                "netty-transport-classes-kqueue.version", versions.getProperty("netty-common.version", "none"));
    }
}
