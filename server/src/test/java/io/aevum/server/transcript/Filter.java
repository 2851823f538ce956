package io.aevum.server.transcript;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.Resp.Type;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Takes out of a reply what Redis does not promise, such as an order or an exact time. It never hides a type. */
final class Filter {
    /** The reply does not have the shape or the value that a filter asks for. */
    static final class Mismatch extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Mismatch(String wanted, Resp reply) {
            super("expected " + wanted + ", but got " + reply);
        }
    }

    private static final String EVERY_ELEMENT = "*";

    private final UnaryOperator<Resp> change;
    private final List<String> path;

    private Filter(UnaryOperator<Resp> change, List<String> path) {
        this.change = change;
        this.path = path;
    }

    /** Parses {@code name [argument...] [at path]}. */
    static Filter parse(List<String> words) {
        int size = words.size();
        if (size > 2 && words.get(size - 2).equals("at")) {
            String path = words.get(size - 1);
            if (!path.matches("(\\d+|\\*)(\\.(\\d+|\\*))*")) {
                throw new IllegalArgumentException("a path is like 1 or *.0, not " + path);
            }
            return new Filter(parseChange(words.subList(0, size - 2)), List.of(path.split("\\.")));
        }
        return new Filter(parseChange(words), List.of());
    }

    Resp apply(Resp reply) {
        return applyAt(reply, 0);
    }

    private Resp applyAt(Resp reply, int depth) {
        if (depth == path.size()) {
            return change.apply(reply);
        }
        List<Resp> items = new ArrayList<>(itemsOf(reply));
        if (path.get(depth).equals(EVERY_ELEMENT)) {
            items.replaceAll(item -> applyAt(item, depth + 1));
        } else {
            int index = Integer.parseInt(path.get(depth));
            if (index >= items.size()) {
                throw new Mismatch("an element " + index, reply);
            }
            items.set(index, applyAt(items.get(index), depth + 1));
        }
        return Resp.aggregate(reply.type(), items);
    }

    private static UnaryOperator<Resp> parseChange(List<String> words) {
        String nameAndArity = words.isEmpty() ? "" : words.get(0) + "/" + (words.size() - 1);
        return switch (nameAndArity) {
            case "sorted/0" -> reply -> sorted(reply, reply.type() == Type.MAP ? 2 : 1);
            case "sorted-pairs/0" -> reply -> sorted(reply, 2);
            case "any/0" -> placeholder("", reply -> reply.type() != Type.ERROR);
            case "between/2" -> between(words.get(1), words.get(2));
            case "matching/1" -> matching(words.get(1));
            default -> throw new IllegalArgumentException("no such filter: " + String.join(" ", words));
        };
    }

    private static Resp sorted(Resp reply, int groupSize) {
        List<Resp> items = itemsOf(reply);
        if (items.size() % groupSize != 0) {
            throw new Mismatch("pairs", reply);
        }
        return Resp.aggregate(
                reply.type(),
                IntStream.range(0, items.size() / groupSize)
                        .mapToObj(group -> items.subList(group * groupSize, (group + 1) * groupSize))
                        .sorted(Comparator.comparing(Object::toString))
                        .flatMap(List::stream)
                        .toList());
    }

    private static UnaryOperator<Resp> between(String low, String high) {
        BigDecimal lowest = new BigDecimal(low);
        BigDecimal highest = new BigDecimal(high);
        return placeholder(" between " + low + " and " + high, reply -> {
            if (!reply.raw().matches("-?\\d+(\\.\\d+)?(e[+-]?\\d+)?")) {
                return false;
            }
            BigDecimal number = new BigDecimal(reply.raw());
            return number.compareTo(lowest) >= 0 && number.compareTo(highest) <= 0;
        });
    }

    private static UnaryOperator<Resp> matching(String regex) {
        Pattern pattern = Pattern.compile(regex);
        return placeholder(
                " matching " + Resp.quote(regex),
                reply -> pattern.matcher(reply.raw()).find());
    }

    private static UnaryOperator<Resp> placeholder(String condition, Predicate<Resp> holds) {
        return reply -> {
            if (!holds.test(reply)) {
                throw new Mismatch("a value" + condition, reply);
            }
            String type = reply.type().name().toLowerCase(Locale.ROOT).replace('_', '-');
            return Resp.scalar(Type.PLACEHOLDER, type + condition);
        };
    }

    private static List<Resp> itemsOf(Resp reply) {
        if (!reply.type().isAggregate()) {
            throw new Mismatch("an aggregate", reply);
        }
        return reply.items();
    }
}
