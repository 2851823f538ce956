package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Names what a sound file may hold and Aevum has no place for, so that its owner can remove it at the source. */
final class ForeignData {
    private static final int MAX_KEY_SHOWN = 256;

    // A module's type is known by a 64-bit id: nine characters of six bits each, and then a version.
    private static final String ID_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    private static final int ID_LENGTH = 9;
    private static final int CHARACTER_BITS = 6;

    private ForeignData() {}

    /** Throws if the value that comes next is of such a type. A DUMP payload has no key. */
    static void refuseValue(RdbDecoder decoder, int code, @Nullable Slice key) throws IOException {
        if (code == RdbCodes.ARRAY || code == RdbCodes.MODULE || code == RdbCodes.EARLY_MODULE) {
            String where = key == null
                    ? ""
                    : " in the key "
                            + Words.quote(key.range(0, Math.min(key.length(), MAX_KEY_SHOWN))
                                    .toString());
            String what = code == RdbCodes.ARRAY ? "an array" : "a module's data of type " + typeName(decoder);
            throw CorruptDataException.unsupported(what + where);
        }
    }

    /** The refusal of what a module has saved beside the keys, such as the definition of an index. */
    static CorruptDataException moduleData(RdbDecoder decoder) throws IOException {
        return CorruptDataException.unsupported("a module's data of type " + typeName(decoder));
    }

    private static String typeName(RdbDecoder decoder) throws IOException {
        long id = decoder.length();
        StringBuilder name = new StringBuilder();
        for (int i = 1; i <= ID_LENGTH; i++) {
            name.append(ID_CHARACTERS.charAt(
                    (int) (id >>> (Long.SIZE - i * CHARACTER_BITS)) & (ID_CHARACTERS.length() - 1)));
        }
        return name.toString();
    }
}
