package io.aevum.server.internal.rdb;

import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.structures.StoredFeature;
import java.util.Locale;

/** The versions of the format that Aevum writes. It takes the oldest that holds the data. */
public enum RdbFormat {
    /** Redis 7.0's, which every later Redis and every Valkey reads. */
    RDB_10(10),

    /** That of Redis 7.2 and Valkey 8. Only a Valkey replica gets it. */
    RDB_11(11),

    /** Redis 7.4's. */
    RDB_12(12),

    /** Redis 8.6's. */
    RDB_13(13),

    /** Redis 8.8's. */
    RDB_14(14),

    /** Valkey 9's. It is version 11 with a layout of its own for expiring fields. */
    VALKEY_80(80);

    private static final String REDIS_MAGIC = "REDIS";
    private static final String VALKEY_MAGIC = "VALKEY";

    /** A file starts with a magic word and the version, padded with zeros to this length. */
    static final int HEADER_LENGTH = 9;

    final int version;

    RdbFormat(int version) {
        this.version = version;
    }

    /** The oldest of Redis's formats that holds a feature. */
    public static RdbFormat holding(StoredFeature feature) {
        return switch (feature) {
            case NONE -> RDB_10;
            case FIELD_EXPIRY -> RDB_12;
            case IDEMPOTENT_PRODUCERS -> RDB_13;
            case RELEASED_ENTRIES -> RDB_14;
        };
    }

    /** The format in which Valkey 9 takes the same data. It has none for what Redis has added to streams. */
    public RdbFormat forValkey() {
        return switch (this) {
            case RDB_10 -> RDB_11;
            case RDB_12 -> VALKEY_80;
            default -> this;
        };
    }

    /** Whether Aevum reads a version. Valkey numbers its own from 80, well clear of Redis's. */
    static boolean isReadable(int version) {
        return version <= RDB_14.version || version == VALKEY_80.version;
    }

    static boolean mayStartWith(int firstByte) {
        return firstByte == REDIS_MAGIC.charAt(0) || firstByte == VALKEY_MAGIC.charAt(0);
    }

    /** The version in a file's header, if Aevum reads it. */
    static int versionIn(String header) throws CorruptDataException {
        boolean isValkey = header.matches(VALKEY_MAGIC + "\\d{3}");
        if (!isValkey && !header.matches(REDIS_MAGIC + "\\d{4}")) {
            throw CorruptDataException.damaged("it does not start as an RDB file does");
        }
        int version = Integer.parseInt(header.substring((isValkey ? VALKEY_MAGIC : REDIS_MAGIC).length()));
        if (version < 1 || !isReadable(version) || isValkey != (version == VALKEY_80.version)) {
            throw CorruptDataException.unsupported(
                    "data of " + (isValkey ? "Valkey's " : "") + "RDB version " + version);
        }
        return version;
    }

    String header() {
        return String.format(Locale.ROOT, this == VALKEY_80 ? VALKEY_MAGIC + "%03d" : REDIS_MAGIC + "%04d", version);
    }
}
