package io.aevum.server.internal.bytes;

import java.security.SecureRandom;
import java.util.HexFormat;

/** The forty hexadecimal digits by which Redis names a run, a history of replication or the end of a snapshot. */
public final class RandomId {
    public static final int LENGTH = 40;

    private RandomId() {}

    /** The first call takes tens of milliseconds, so keep it out of a server's start. */
    public static String next() {
        byte[] bytes = new byte[LENGTH / 2];
        new SecureRandom().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
