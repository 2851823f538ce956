package io.aevum.server.internal.commands.keys;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.set.SetValue;

/**
 * The names that Redis 8.8's OBJECT ENCODING gives where they differ from Redis 7.0's, which {@link Entry#encoding}
 * has. They follow from what a value holds, and say nothing of how Aevum stores it.
 */
final class EncodingNames {
    /** Redis 8.8 embeds a string only if it fits one cache line together with its key. */
    private static final int MAX_EMBEDDED_KEY_AND_VALUE = 41;

    private static final int SMALLEST_LISTPACK_LIMIT = 4096;
    private static final int SIZE_LIMITS = 5;
    private static final int BYTES_WHEN_LIMITED_BY_COUNT = 8192;
    private static final int LISTPACK_OVERHEAD = 7;
    private static final int ELEMENT_OVERHEAD = 2;

    private EncodingNames() {}

    static String ofRedis8(Entry entry, Config config) {
        String older = entry.encoding();
        if (older.equals("embstr") && entry.key().length() + entry.string().length() > MAX_EMBEDDED_KEY_AND_VALUE) {
            return "raw";
        }
        boolean isListpack =
                switch (entry.type()) {
                    case SET -> entry.value(SetValue.CODEC).isListpack();
                    case LIST ->
                        fitsListpack(entry.value(ListValue.CODEC), config.get(Settings.LIST_MAX_LISTPACK_SIZE));
                    default -> false;
                };
        return isListpack ? "listpack" : older;
    }

    /** @param limit a count of elements, or if negative one of five sizes, from 4 KB up */
    private static boolean fitsListpack(ListValue list, int limit) {
        if (limit >= 0 && list.size() > Math.max(limit, 1)) {
            return false;
        }
        long room = limit >= 0
                ? BYTES_WHEN_LIMITED_BY_COUNT
                : (long) SMALLEST_LISTPACK_LIMIT << (-Math.max(limit, -SIZE_LIMITS) - 1);
        room -= LISTPACK_OVERHEAD;
        ListValue.Cursor cursor = list.cursor(ListValue.End.LEFT, 0);
        for (long i = 0; i < list.size() && room >= 0; i++) {
            room -= cursor.next().length() + ELEMENT_OVERHEAD;
        }
        return room >= 0;
    }
}
