package io.aevum.server.internal.config;

/** A setting that does not exist or a value that it cannot take. The message says which, in words for a user. */
public final class ConfigException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public ConfigException(String message) {
        super(message);
    }
}
