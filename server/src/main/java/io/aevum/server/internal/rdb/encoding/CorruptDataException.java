package io.aevum.server.internal.rdb.encoding;

import java.io.IOException;

/** Bytes that cannot be loaded, because they are damaged or hold something that Aevum has no place for. */
public final class CorruptDataException extends IOException {
    private static final long serialVersionUID = 1;

    private final boolean unsupported;

    private CorruptDataException(String cause, boolean unsupported) {
        super(cause);
        this.unsupported = unsupported;
    }

    public static CorruptDataException damaged(String cause) {
        return new CorruptDataException(cause, false);
    }

    public static CorruptDataException unsupported(String what) {
        return new CorruptDataException("it holds " + what + ", which Aevum does not support", true);
    }

    /** Whether the data may be sound. */
    public boolean isUnsupported() {
        return unsupported;
    }
}
