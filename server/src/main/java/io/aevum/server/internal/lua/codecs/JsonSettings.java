package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import java.util.Locale;

/** The settings of one {@code cjson} table. Each function sets those that it is given, and returns all of its own. */
final class JsonSettings {
    /** Only the encoding of NaN and infinity may be set to {@code NULL}. */
    enum Switch {
        OFF,
        ON,
        NULL
    }

    private static final int DEFAULT_MAX_DEPTH = 1000;
    /** Redis runs out of stack about here, whatever depth it was told to allow. */
    private static final int DEEPEST = 8000;

    private static final int MAX_PRECISION = 14;

    Switch convertSparse = Switch.OFF;
    int sparseRatio = 2;
    int sparseSafe = 10;
    int precision = MAX_PRECISION;
    Switch encodeInvalidNumbers = Switch.OFF;
    Switch decodeInvalidNumbers = Switch.ON;
    private int encodeMaxDepth = DEFAULT_MAX_DEPTH;
    private int decodeMaxDepth = DEFAULT_MAX_DEPTH;
    /** No buffer outlives a call, which a script cannot tell. */
    private Switch keepBuffer = Switch.ON;

    int encodeDepthLimit() {
        return Math.min(encodeMaxDepth, DEEPEST);
    }

    int decodeDepthLimit() {
        return Math.min(decodeMaxDepth, DEEPEST);
    }

    void defineFunctions(LuaTable cjson) {
        define(cjson, "encode_sparse_array", 3, arguments -> {
            convertSparse = choice(arguments, convertSparse, false);
            sparseRatio = integer(arguments, 2, sparseRatio, 0, Integer.MAX_VALUE);
            sparseSafe = integer(arguments, 3, sparseSafe, 0, Integer.MAX_VALUE);
            return new Object[] {shown(convertSparse), (double) sparseRatio, (double) sparseSafe};
        });
        define(cjson, "encode_max_depth", 1, arguments -> {
            encodeMaxDepth = integer(arguments, 1, encodeMaxDepth, 1, Integer.MAX_VALUE);
            return (double) encodeMaxDepth;
        });
        define(cjson, "decode_max_depth", 1, arguments -> {
            decodeMaxDepth = integer(arguments, 1, decodeMaxDepth, 1, Integer.MAX_VALUE);
            return (double) decodeMaxDepth;
        });
        define(cjson, "encode_number_precision", 1, arguments -> {
            precision = integer(arguments, 1, precision, 1, MAX_PRECISION);
            return (double) precision;
        });
        define(cjson, "encode_keep_buffer", 1, arguments -> {
            keepBuffer = choice(arguments, keepBuffer, false);
            return shown(keepBuffer);
        });
        define(cjson, "encode_invalid_numbers", 1, arguments -> {
            encodeInvalidNumbers = choice(arguments, encodeInvalidNumbers, true);
            return shown(encodeInvalidNumbers);
        });
        define(cjson, "decode_invalid_numbers", 1, arguments -> {
            decodeInvalidNumbers = choice(arguments, decodeInvalidNumbers, false);
            return shown(decodeInvalidNumbers);
        });
    }

    private static void define(LuaTable cjson, String name, int maxArguments, Builtin.Body body) {
        cjson.define(name, arguments -> {
            arguments.check(arguments.count() <= maxArguments, maxArguments + 1, "found too many arguments");
            return body.call(arguments);
        });
    }

    private static int integer(Arguments arguments, int number, int current, int min, int max) {
        int value = (int) arguments.integer(number, current);
        // Redis blames the first argument, whichever it was.
        arguments.check(value >= min && value <= max, 1, "expected integer between " + min + " and " + max);
        return value;
    }

    private static Switch choice(Arguments arguments, Switch current, boolean allowsNull) {
        if (arguments.get(1) == null) {
            return current;
        } else if (arguments.get(1) instanceof Boolean isOn) {
            return isOn ? Switch.ON : Switch.OFF;
        }
        String word = arguments.string(1).upToZero();
        if (word.equals("on") || word.equals("off") || (allowsNull && word.equals("null"))) {
            return Switch.valueOf(word.toUpperCase(Locale.ROOT));
        }
        throw arguments.bad(1, "invalid option '" + word + "'");
    }

    private static Object shown(Switch setting) {
        return setting == Switch.NULL ? LuaString.of("null") : setting == Switch.ON;
    }
}
