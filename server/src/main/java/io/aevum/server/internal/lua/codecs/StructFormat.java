package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.TextBuffer;

/** A cursor over the fields of a {@code struct} format. It takes in the options for byte order and alignment itself. */
final class StructFormat {
    private static final int MAX_INTEGER_SIZE = 32;
    private static final int NATIVE_ALIGNMENT = 8;

    private final Arguments arguments;
    private final Slice text;
    private int position;
    private boolean isBigEndian;
    private int alignment = 1;
    private char option;
    private int size;

    /** The format is the first argument. */
    StructFormat(Arguments arguments) {
        this.arguments = arguments;
        this.text = arguments.string(1);
    }

    /** Moves to the next field, if there is one. */
    boolean next() {
        while (peek() != 0) {
            arguments.lua().tick(1);
            option = peek();
            position++;
            switch (option) {
                case ' ' -> {}
                case '>', '<' -> isBigEndian = option == '>';
                case '!' -> alignment = readAlignment();
                default -> {
                    size = readSize();
                    return true;
                }
            }
        }
        return false;
    }

    char option() {
        return option;
    }

    /** The bytes in the field, or 0 if they depend on its value. */
    int size() {
        return size;
    }

    /** The bytes to skip before the field, when those before it end at an offset. */
    int padding(long offset) {
        if (size == 0 || option == 'c') {
            return 0;
        }
        int boundary = Math.min(size, alignment);
        return (int) (boundary - (offset & (boundary - 1))) & (boundary - 1);
    }

    /** Appends the field. The bytes of one wider than a long are zero, whatever its sign. */
    void write(long bits, TextBuffer output) {
        for (int i = 0; i < size; i++) {
            int rank = isBigEndian ? size - 1 - i : i;
            output.append(rank < Long.BYTES ? (int) (bits >>> (rank * Byte.SIZE)) : 0);
        }
    }

    /** The field's low 64 bits. */
    long read(Slice data, int offset) {
        long bits = 0;
        for (int i = 0; i < size; i++) {
            bits = (bits << Byte.SIZE) | Byte.toUnsignedInt(data.byteAt(offset + (isBigEndian ? i : size - 1 - i)));
        }
        return bits;
    }

    LuaError invalidOption() {
        return arguments.bad(1, "invalid format option '" + option + "'");
    }

    private char peek() {
        return position < text.length() ? (char) Byte.toUnsignedInt(text.byteAt(position)) : 0;
    }

    private int readSize() {
        return switch (option) {
            case 'b', 'B', 'x' -> Byte.BYTES;
            case 'h', 'H' -> Short.BYTES;
            case 'f' -> Float.BYTES;
            case 'l', 'L', 'T', 'd' -> Long.BYTES;
            case 'i', 'I' -> readIntegerSize();
            case 'c' -> readNumber(1);
            default -> 0;
        };
    }

    private int readIntegerSize() {
        int bytes = readNumber(Integer.BYTES);
        if (bytes > MAX_INTEGER_SIZE) {
            throw arguments.lua().error("integral size " + bytes + " is larger than limit of " + MAX_INTEGER_SIZE);
        }
        return bytes;
    }

    private int readAlignment() {
        int bytes = readNumber(NATIVE_ALIGNMENT);
        if (Integer.bitCount(bytes) != 1) {
            throw arguments.lua().error("alignment " + bytes + " is not a power of 2");
        }
        return bytes;
    }

    private int readNumber(int ifAbsent) {
        int start = position;
        long number = 0;
        for (; peek() >= '0' && peek() <= '9'; position++) {
            arguments.lua().tick(1);
            number = number * 10 + peek() - '0';
            if (number > Integer.MAX_VALUE) {
                throw arguments.lua().error("integral size overflow");
            }
        }
        return position == start ? ifAbsent : (int) number;
    }
}
