package io.aevum.core.internal.unix;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** Which Netty {@code aevum-netty} holds, for a message. It names no class of Netty's, since those may be missing. */
public final class NettyVersion {
    private NettyVersion() {}

    /** The version, or a word for why there is none. */
    public static String found() {
        ClassLoader loader = NettyVersion.class.getClassLoader();
        try (InputStream file = loader.getResourceAsStream("META-INF/aevum-netty.version")) {
            return file == null ? "none" : new String(file.readAllBytes(), StandardCharsets.US_ASCII);
        } catch (IOException e) {
            return "unreadable";
        }
    }
}
