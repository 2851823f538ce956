package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.Type;

/** In Redis a string is {@code raw} once a command has opened it for editing, even if no byte then changes. */
public final class RawEncoding {
    private RawEncoding() {}

    /** Makes OBJECT ENCODING say so of a key that holds a string. This is no change, so nothing is announced. */
    public static void impose(Database db, Slice key) {
        Entry entry = db.lookUpForWrite(key);
        if (entry != null && entry.type() == Type.STRING) {
            db.records().setForm(entry.record(), Records.StringForm.EDITED);
        }
    }
}
