package io.aevum.server.internal.commands.keys;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.cluster.HashSlots;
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
    /** The reply style decides which texts are refused as numbers. */
    boolean isStyle8;

    @Nullable
    SortPattern by;

    @Nullable
    Slice destination;

    private long offset;
    private long limit = Long.MAX_VALUE;

    /**
     * Reads from the request's cursor to its end.
     *
     * @param slot in cluster mode the sorted key's slot, which the patterns may not leave; otherwise {@link HashSlots#NONE}
     */
    SortOptions(Request request, boolean mayStore, boolean mayReadAllKeys, int slot) {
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
                Slice pattern = request.next();
                by = new SortPattern(pattern);
                if (by.namesKeys()) {
                    expectSlot("BY", pattern, slot);
                }
                unsorted |= !by.namesKeys();
                permit("BY", mayReadAllKeys || !by.namesKeys());
            } else if (request.accept("GET", 1)) {
                Slice pattern = request.next();
                if (!pattern.is("#")) {
                    expectSlot("GET", pattern, slot);
                }
                permit("GET", mayReadAllKeys);
                gets.add(new SortPattern(pattern));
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

    private static void expectSlot(String option, Slice pattern, int slot) {
        if (slot != HashSlots.NONE && HashSlots.ofPattern(pattern) != slot) {
            throw new CommandException(
                    "ERR " + option + " option of SORT denied in Cluster mode when keys formed by the"
                            + " pattern may be in different slots.");
        }
    }

    private static void permit(String option, boolean permitted) {
        if (!permitted) {
            throw new CommandException("ERR " + option + " option of SORT denied due to insufficient ACL permissions.");
        }
    }
}
