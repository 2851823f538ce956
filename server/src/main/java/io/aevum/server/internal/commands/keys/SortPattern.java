package io.aevum.server.internal.commands.keys;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.hash.Hash;
import org.jspecify.annotations.Nullable;

/**
 * A BY or GET pattern of SORT, which leads from an element to a value: {@code #} is the element itself, {@code a*b} the
 * string whose key has the element in place of the first star, and {@code a*b->c} a field of such a hash.
 */
final class SortPattern {
    private static final String ARROW = "->";

    private final Slice text;
    private final boolean isElement;
    private final int star;
    private final int keyEnd;
    private final @Nullable Slice field;

    /** Keeps a view of the text. As in Redis, nothing after a zero byte has a special meaning. */
    SortPattern(Slice text) {
        this.text = text;
        String visible = text.excerpt(text.length());
        isElement = visible.equals("#");
        star = visible.indexOf('*');
        int arrow = visible.indexOf(ARROW, star + 1);
        int fieldStart = arrow + ARROW.length();
        boolean hasField = arrow >= 0 && fieldStart < visible.length();
        keyEnd = hasField ? arrow : text.length();
        field = hasField ? text.range(fieldStart, text.length() - fieldStart) : null;
    }

    boolean namesKeys() {
        return star >= 0;
    }

    /** The value, in a view that is good until the data next changes. A key of the wrong type counts as missing. */
    @Nullable
    Slice lookUp(Database db, Slice element) {
        if (!namesKeys()) {
            return isElement ? element : null;
        }
        Entry entry = db.lookUpForRead(keyFor(element));
        if (entry == null || entry.type() != (field == null ? Type.STRING : Type.HASH)) {
            return null;
        }
        if (field != null) {
            return entry.value(Hash.CODEC).asOf(db.fieldExpiry().cutoff()).get(field);
        }
        Slice reused = entry.string();
        return reused.range(0, reused.length());
    }

    private Slice keyFor(Slice element) {
        byte[] key = new byte[Math.addExact(keyEnd - 1, element.length())];
        text.range(0, star).copyTo(key, 0);
        element.copyTo(key, star);
        text.range(star + 1, keyEnd - star - 1).copyTo(key, star + element.length());
        return Slice.of(key);
    }
}
