package io.aevum.server.internal.rdb;

/** The numbers of the format. */
final class RdbCodes {
    static final int FIRST_VERSION_WITH_CHECKSUM = 5;

    // The byte before a key: its type, and how the value is laid out.
    static final int STRING = 0;
    static final int LIST = 1;
    static final int SET = 2;
    static final int ZSET_WITH_TEXT_SCORES = 3;
    static final int HASH = 4;
    static final int ZSET = 5;
    static final int EARLY_MODULE = 6;
    static final int MODULE = 7;
    static final int HASH_ZIPMAP = 9;
    static final int LIST_ZIPLIST = 10;
    static final int SET_INTSET = 11;
    static final int ZSET_ZIPLIST = 12;
    static final int HASH_ZIPLIST = 13;
    static final int LIST_OF_ZIPLISTS = 14;
    static final int STREAM_1 = 15;
    static final int HASH_LISTPACK = 16;
    static final int ZSET_LISTPACK = 17;
    static final int LIST_OF_LISTPACKS = 18;
    static final int STREAM_2 = 19;
    static final int SET_LISTPACK = 20;
    static final int STREAM_3 = 21;
    static final int EARLY_EXPIRING_HASH = 22;
    static final int EARLY_EXPIRING_HASH_LISTPACK = 23;
    static final int EXPIRING_HASH = 24;
    static final int EXPIRING_HASH_LISTPACK = 25;
    static final int STREAM_4 = 26;
    static final int STREAM_5 = 27;
    static final int ARRAY = 28;

    /** The only type that Valkey has added. */
    static final int VALKEY_EXPIRING_HASH = 22;

    // What else may stand in that place.
    /** In Redis's files, what a module has attached to a key. In Valkey's, a migration of slots. */
    static final int KEY_METADATA = 243;

    static final int SLOT_INFO = 244;
    static final int FUNCTION_LIBRARY = 245;
    static final int EARLY_FUNCTION = 246;
    static final int MODULE_DATA = 247;
    static final int IDLE = 248;
    static final int FREQUENCY = 249;
    static final int AUXILIARY = 250;
    static final int DATABASE_SIZE = 251;
    static final int EXPIRY_MILLIS = 252;
    static final int EXPIRY_SECONDS = 253;
    static final int SELECT = 254;
    static final int END = 255;

    // The first byte of a length or a string. Below 0x40 it is the length itself.
    static final int LENGTH_14_BITS = 0x40;
    static final int LENGTH_32_BITS = 0x80;
    static final int LENGTH_64_BITS = 0x81;
    static final int INTEGER_8_BITS = 0xc0;
    static final int INTEGER_16_BITS = 0xc1;
    static final int INTEGER_32_BITS = 0xc2;
    static final int COMPRESSED = 0xc3;

    private RdbCodes() {}
}
