package io.aevum.server.internal.commands.sortedsets;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Unions, intersections and differences of scored members. Each result is in a sorted set's order, and its names are
 * views of the inputs.
 *
 * <p>Inputs are combined from the smallest to the largest. That is Redis's order, and a sum of doubles depends on it.
 */
final class SortedSetAlgebra {
    /** How many members a count that may stop early takes at a time. */
    private static final int BATCH = 16;

    private SortedSetAlgebra() {}

    /** How the scores of one member in several inputs become one. */
    enum Aggregate {
        SUM,
        MIN,
        MAX,
        /** A sum in which every score is taken to be 1, so that only the weights count. */
        COUNT;

        /** The next score may be NaN, from infinity weighted by zero. That makes a sum zero, and is no extreme. */
        double combine(double soFar, double next) {
            return switch (this) {
                case SUM, COUNT -> zeroIfNaN(soFar + next);
                case MIN -> next < soFar ? next : soFar;
                case MAX -> next > soFar ? next : soFar;
            };
        }
    }

    /** A sorted set, or a plain one whose scores are all 1, with the weight that goes with it. */
    static final class Input<M> {
        private final Members<M> members;
        private final Function<M, Member> scored;
        private final ToDoubleFunction<Slice> scores;
        private double weight = 1;

        private Input(Members<M> members, Function<M, Member> scored, ToDoubleFunction<Slice> scores) {
            this.members = members;
            this.scored = scored;
            this.scores = scores;
        }

        static Input<Member> of(SortedSet set) {
            return new Input<>(set, member -> member, set::score);
        }

        static Input<Slice> of(SetValue set) {
            return new Input<>(set, name -> new Member(name, 1), name -> set.contains(name) ? 1 : SortedSet.NO_SCORE);
        }

        void setWeight(double weight) {
            this.weight = weight;
        }

        private int size() {
            return members.size();
        }

        private boolean contains(Slice name) {
            return !Double.isNaN(scores.applyAsDouble(name));
        }

        private double weigh(double score, Aggregate aggregate) {
            return aggregate == Aggregate.COUNT ? weight : score * weight;
        }

        /** Visits each name with its weighted score. */
        private void forEach(Aggregate aggregate, ObjDoubleConsumer<Slice> visitor) {
            members.forEach(element -> {
                Member member = scored.apply(element);
                visitor.accept(member.name(), zeroIfNaN(weigh(member.score(), aggregate)));
            });
        }

        private long scan(long cursor, Consumer<Slice> visitor) {
            return members.scan(
                    cursor,
                    BATCH,
                    element -> visitor.accept(scored.apply(element).name()));
        }
    }

    static List<Member> union(List<Input<?>> inputs, Aggregate aggregate) {
        Map<Slice, Double> scores = new HashMap<>();
        for (Input<?> input : smallestFirst(inputs)) {
            input.forEach(aggregate, (name, score) -> scores.merge(name, score, aggregate::combine));
        }
        return inOrder(scores);
    }

    static List<Member> intersection(List<Input<?>> inputs, Aggregate aggregate) {
        List<Input<?>> ordered = smallestFirst(inputs);
        List<Input<?>> others = ordered.subList(1, ordered.size());
        List<Member> result = new ArrayList<>();
        ordered.get(0).forEach(aggregate, (name, first) -> {
            double combined = first;
            for (Input<?> other : others) {
                double score = other.scores.applyAsDouble(name);
                if (Double.isNaN(score)) {
                    return;
                }
                combined = aggregate.combine(combined, other.weigh(score, aggregate));
            }
            result.add(new Member(name, combined));
        });
        Collections.sort(result);
        return result;
    }

    /** The size of the intersection, or the limit as soon as that is reached. */
    static long intersectionSize(List<Input<?>> inputs, long limit) {
        List<Input<?>> ordered = smallestFirst(inputs);
        List<Slice> batch = new ArrayList<>();
        long count = 0;
        long cursor = HashTable.SCAN_START;
        do {
            batch.clear();
            cursor = ordered.get(0).scan(cursor, batch::add);
            for (int i = 1; i < ordered.size() && !batch.isEmpty(); i++) {
                batch.removeIf(Predicate.not(ordered.get(i)::contains));
            }
            count += batch.size();
        } while (cursor != HashTable.SCAN_START && count < limit);
        return Math.min(count, limit);
    }

    /** Each later input costs the lesser of its own size and that of what is left. */
    static List<Member> difference(List<Input<?>> inputs) {
        Map<Slice, Double> left = new LinkedHashMap<>();
        inputs.get(0).forEach(Aggregate.SUM, left::put);
        for (Input<?> other : inputs.subList(1, inputs.size())) {
            if (other.size() < left.size()) {
                other.forEach(Aggregate.SUM, (name, score) -> left.remove(name));
            } else {
                left.keySet().removeIf(other::contains);
            }
        }
        return inOrder(left);
    }

    private static List<Input<?>> smallestFirst(List<Input<?>> inputs) {
        List<Input<?>> ordered = new ArrayList<>(inputs);
        ordered.sort(Comparator.comparingInt(Input::size));
        return ordered;
    }

    private static List<Member> inOrder(Map<Slice, Double> scores) {
        List<Member> members = new ArrayList<>(scores.size());
        scores.forEach((name, score) -> members.add(new Member(name, score)));
        Collections.sort(members);
        return members;
    }

    private static double zeroIfNaN(double score) {
        return Double.isNaN(score) ? 0 : score;
    }
}
