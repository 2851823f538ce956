package io.aevum.server.internal.commands.keys;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.commands.support.IndexRange;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What follows the key in SORT and SORT_RO. Where an option other than GET is repeated, the last one counts. */
final class SortOptions {
    final List<SortPattern> gets = new ArrayList<>();
    boolean descending;
    boolean alphabetic;
    /** Some BY pattern names no keys, which asks for the elements in the order that they have. */
    boolean unsorted;

    @Nullable
    SortPattern by;

    @Nullable
    Slice destination;

    private long offset;
    private long limit = Long.MAX_VALUE;

    /** Reads from the request's cursor to its end. */
    SortOptions(Request request, boolean mayStore, boolean mayReadAllKeys) {
        while (request.hasNext()) {
            if (request.accept("ASC")) {
                descending = false;
            } else if (request.accept("DESC")) {
                descending = true;
            } else if (request.accept("ALPHA")) {
                alphabetic = true;
            } else if (request.accept("LIMIT", 2)) {
                offset = request.nextLong();
                limit = request.nextLong();
            } else if (mayStore && request.accept("STORE", 1)) {
                destination = request.next();
            } else if (request.accept("BY", 1)) {
                by = new SortPattern(request.next());
                unsorted |= !by.namesKeys();
                permit("BY", mayReadAllKeys || !by.namesKeys());
            } else if (request.accept("GET", 1)) {
                permit("GET", mayReadAllKeys);
                gets.add(new SortPattern(request.next()));
            } else {
                throw CommandException.syntax();
            }
        }
    }

    /** The part of this many ordered elements that LIMIT leaves. */
    IndexRange window(long size) {
        long start = Math.min(Math.max(offset, 0), size);
        return new IndexRange(start, limit < 0 ? size - start : Math.min(limit, size - start));
    }

    private static void permit(String option, boolean permitted) {
        if (!permitted) {
            throw new CommandException("ERR " + option + " option of SORT denied due to insufficient ACL permissions.");
        }
    }
}
