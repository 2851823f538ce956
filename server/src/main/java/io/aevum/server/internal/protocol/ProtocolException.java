package io.aevum.server.internal.protocol;

/** Input that is not a request. There is no telling where the next one starts, so the connection has to close. */
public final class ProtocolException extends Exception {
    private static final long serialVersionUID = 1;

    ProtocolException(String cause) {
        super("Protocol error: " + cause, null, false, false);
    }
}
