package io.aevum.server.differential;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.Resp.Type;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Removes from a reply what Redis does not promise, and keeps its types. */
final class Replies {
    private static final Set<String> UNSTABLE_FIELDS =
            Set.of("radix-tree-keys", "radix-tree-nodes", "seen-time", "active-time", "idle", "inactive");
    private static final Comparator<List<Resp>> BY_CONTENT = Comparator.comparing(Replies::content);

    private Replies() {}

    /** Sorts the elements, which belong together in runs of the given length. */
    static Resp sorted(Resp reply, int run) {
        List<Resp> items = reply.items();
        if (items.isEmpty() || items.size() % run != 0) {
            return reply;
        }
        List<List<Resp>> runs = new ArrayList<>();
        for (int i = 0; i < items.size(); i += run) {
            runs.add(items.subList(i, i + run));
        }
        runs.sort(BY_CONTENT);
        return Resp.aggregate(reply.type(), runs.stream().flatMap(List::stream).toList());
    }

    /** Keeps only types, lengths of aggregates and errors. */
    static Resp shape(Resp reply) {
        return reply.type() == Type.ERROR
                ? reply
                : reply.type().isAggregate() ? each(reply, Replies::shape) : Resp.scalar(reply.type(), "");
    }

    static Stream<Resp> leaves(Resp reply) {
        return reply.type().isAggregate() ? reply.items().stream().flatMap(Replies::leaves) : Stream.of(reply);
    }

    static Resp each(Resp reply, UnaryOperator<Resp> change) {
        return reply.items().isEmpty()
                ? reply
                : Resp.aggregate(
                        reply.type(), reply.items().stream().map(change).toList());
    }

    static Resp shapeAt(Resp reply, int index) {
        if (index < 0 || index >= reply.items().size()) {
            return reply;
        }
        return with(reply, index, shape(reply.item(index)));
    }

    static Resp with(Resp reply, int index, Resp item) {
        List<Resp> items = new ArrayList<>(reply.items());
        items.set(index, item);
        return Resp.aggregate(reply.type(), items);
    }

    /** A reply of XINFO without its times and the figures of Redis's radix tree. */
    static Resp streamInfo(Resp reply) {
        List<Resp> items = new ArrayList<>();
        String field = "";
        for (Resp item : reply.items()) {
            if (UNSTABLE_FIELDS.contains(field) && item.type() == Type.INTEGER) {
                items.add(shape(item));
            } else if (field.equals("pending")) {
                items.add(each(item, entry -> shapeAt(entry, entry.items().size() - 2)));
            } else {
                items.add(streamInfo(item));
            }
            field = item.raw();
        }
        return items.isEmpty() ? reply : Resp.aggregate(reply.type(), items);
    }

    /** XREADGROUP's reply with CLAIM, in which an entry is an id, its fields, an idle time and a count. */
    static Resp withoutIdleTimes(Resp reply) {
        boolean isEntry = reply.items().size() == 4 && reply.item(2).type() == Type.INTEGER;
        return isEntry ? shapeAt(reply, 2) : each(reply, Replies::withoutIdleTimes);
    }

    private static String content(List<Resp> run) {
        return run.get(0).type().isAggregate() ? run.toString() : run.get(0).raw();
    }
}
