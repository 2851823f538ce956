package io.aevum.server.internal.lua.codecs;

/**
 * The first bytes of MessagePack values. The tags for the wider forms of a type follow its first, each twice as wide.
 */
final class MessagePackTag {
    static final int FIX_MAP = 0x80;
    static final int FIX_ARRAY = 0x90;
    static final int FIX_STRING = 0xa0;
    static final int NIL = 0xc0;
    static final int FALSE = 0xc2;
    static final int TRUE = 0xc3;
    static final int FLOAT_32 = 0xca;
    static final int FLOAT_64 = 0xcb;
    static final int UINT_8 = 0xcc;
    static final int INT_8 = 0xd0;
    static final int STRING_8 = 0xd9;
    static final int ARRAY_16 = 0xdc;
    static final int MAP_16 = 0xde;
    static final int NEGATIVE_FIX_INT = 0xe0;

    private MessagePackTag() {}
}
