package io.aevum.server.internal.config;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;

/** The versions that the server reports. */
public final class Version {
    /** The version of Redis that the server reports to clients. */
    public static final String REDIS = "8.8.0";

    private Version() {}

    /** {@link #REDIS} with a byte for each of its three parts, as scripts see it. */
    public static int redisNumber() {
        return Stream.of(REDIS.split("\\."))
                .mapToInt(Integer::parseInt)
                .reduce(0, (number, part) -> (number << Byte.SIZE) | part);
    }

    /** Aevum's own version, which the build writes into a resource. */
    public static String aevum() {
        try (InputStream resource = Version.class.getResourceAsStream("/io/aevum/server/version.properties")) {
            Properties properties = new Properties();
            properties.load(Objects.requireNonNull(resource, "version.properties is missing from the jar"));
            return properties.getProperty("version");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
