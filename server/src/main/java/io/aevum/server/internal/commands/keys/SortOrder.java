package io.aevum.server.internal.commands.keys;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.CommandException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts elements in SORT's order, by weights that are worked out once for each. */
final class SortOrder {
    private static final Comparator<Weighted> BY_NUMBER =
            Comparator.comparingDouble(Weighted::number).thenComparing(Weighted::element);
    private static final Comparator<Weighted> BY_TEXT =
            Comparator.comparing(Weighted::text, Comparator.nullsFirst(Comparator.naturalOrder()));

    private record Weighted(
            Slice element, double number, @Nullable Slice text) {}

    private SortOrder() {}

    /** Sorts in place. Elements with equal texts keep their order. */
    static void sort(List<Slice> elements, SortOptions options, Database db) {
        List<Weighted> weighted = new ArrayList<>(elements.size());
        for (Slice element : elements) {
            Slice weight = options.by == null ? element : options.by.lookUp(db, element);
            if (weight == null) {
                weighted.add(new Weighted(element, 0, null));
            } else if (options.alphabetic) {
                // Redis compares whole values for STORE, and C strings for a reply.
                weighted.add(new Weighted(element, 0, options.destination == null ? Text.beforeZero(weight) : weight));
            } else {
                weighted.add(new Weighted(element, toNumber(Text.beforeZero(weight)), null));
            }
        }
        Comparator<Weighted> order = options.alphabetic ? BY_TEXT : BY_NUMBER;
        weighted.sort(options.descending ? order.reversed() : order);
        for (int i = 0; i < weighted.size(); i++) {
            elements.set(i, weighted.get(i).element);
        }
    }

    /** Laxer than a score, in that it may be empty or start with white space; but it may not be subnormal. */
    private static double toNumber(Slice text) {
        if (text.isEmpty()) {
            return 0;
        }
        double number = Doubles.parse(Text.stripLeading(text));
        if (Double.isNaN(number) || (number != 0 && Math.abs(number) < Double.MIN_NORMAL)) {
            throw new CommandException("ERR One or more scores can't be converted into double");
        }
        return number == 0 ? 0 : number; // The two zeros tie.
    }
}
