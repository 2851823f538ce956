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
                weighted.add(new Weighted(element, toNumber(weight, options.isStyle8, db.isReplaying()), null));
            }
        }
        Comparator<Weighted> order = options.alphabetic ? BY_TEXT : BY_NUMBER;
        weighted.sort(options.descending ? order.reversed() : order);
        for (int i = 0; i < weighted.size(); i++) {
            elements.set(i, weighted.get(i).element);
        }
    }

    /**
     * Redis 8 reads a weight as it reads a score. Redis 7.0 also takes one that is empty, starts with white space or
     * goes on after a zero byte, but none that is subnormal. Replay takes whatever either would.
     */
    private static double toNumber(Slice weight, boolean isStyle8, boolean isReplaying) {
        double number = Doubles.parse(weight);
        if (Double.isNaN(number) && (!isStyle8 || isReplaying)) {
            Slice text = Text.beforeZero(weight);
            number = text.isEmpty() ? 0 : Doubles.parse(Text.stripLeading(text));
        }
        boolean isSubnormal = number != 0 && Math.abs(number) < Double.MIN_NORMAL;
        if (Double.isNaN(number) || (isSubnormal && !isStyle8 && !isReplaying)) {
            throw new CommandException("ERR One or more scores can't be converted into double");
        }
        return number == 0 ? 0 : number; // The two zeros tie.
    }
}
