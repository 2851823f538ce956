package io.aevum.server.internal.structures.sortedset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class SortedSetTest {
    private static final Comparator<Member> ORDER =
            Comparator.comparingDouble(Member::score).thenComparing(Member::name);

    /** A sorted set beside a sorted list and a map, which every step must agree with. */
    private static final class Pair {
        final ValueStore store = TestStores.of(new Config());
        final SortedSet set = SortedSet.CODEC.empty().apply(store);
        final List<Member> model = new ArrayList<>();
        final Map<Slice, Double> scores = new HashMap<>();

        void put(Slice name, double score) {
            assertEquals(!forget(name), set.put(name, score));
            Member member = new Member(name, score);
            model.add(-1 - Collections.binarySearch(model, member, ORDER), member);
            scores.put(name, score);
        }

        void remove(Slice name) {
            assertEquals(forget(name), set.remove(name));
        }

        void removeRange(int start, int count) {
            set.removeRange(start, count);
            List<Member> removed = model.subList(start, start + count);
            removed.forEach(member -> scores.remove(member.name()));
            removed.clear();
        }

        void checkName(Slice name) {
            assertEquals(model.size(), set.size());
            assertEquals(scores.getOrDefault(name, SortedSet.NO_SCORE), set.score(name));
            assertEquals(rank(name), set.rank(name));
        }

        void checkWalk(int start, int count, boolean descending) {
            List<Member> walked = new ArrayList<>();
            set.walk(start, count, descending, (name, score) -> walked.add(new Member(name, score)));
            if (descending) {
                Collections.reverse(walked);
            }
            assertEquals(model.subList(start, start + count), walked);
        }

        void checkBound(double score) {
            assertEquals(model.stream().filter(member -> member.score() < score).count(), set.countBelow(score, false));
            assertEquals(
                    model.stream().filter(member -> member.score() <= score).count(), set.countBelow(score, true));
        }

        private int rank(Slice name) {
            Double score = scores.get(name);
            return score == null ? SortedSet.NO_RANK : Collections.binarySearch(model, new Member(name, score), ORDER);
        }

        private boolean forget(Slice name) {
            if (scores.containsKey(name)) {
                model.remove(rank(name));
            }
            return scores.remove(name) != null;
        }
    }

    @Property(seed = "5", tries = 6, shrinking = ShrinkingMode.OFF)
    void behavesAsASortedListThroughGrowthAndShrinking(@ForAll long seed) {
        Random random = new Random(seed);
        for (int names : new int[] {8, 120, 400, 8000}) {
            Pair pair = new Pair();
            int distinctScores = 1 << random.nextInt(14);
            for (int putPercent : new int[] {95, 5, 70, 0}) {
                for (int i = 0; i < 2 * names; i++) {
                    if (random.nextInt(100) < putPercent) {
                        pair.put(name(random.nextInt(names)), score(random, distinctScores));
                    } else {
                        pair.remove(name(random.nextInt(names)));
                    }
                    pair.checkName(name(random.nextInt(names)));
                }
                for (int i = 0; i < 4; i++) {
                    int start = random.nextInt(pair.model.size() + 1);
                    int count = random.nextInt(pair.model.size() - start + 1);
                    pair.checkBound(score(random, distinctScores));
                    pair.checkWalk(start, count, random.nextBoolean());
                    pair.removeRange(start, count >> i);
                }
                TestStores.compact(pair.store, pair.set);
                pair.checkWalk(0, pair.model.size(), false);
            }
            assertThat(TestStores.blocksAfterFreeing(pair.store)).isZero();
        }
    }

    @Example
    void findsBoundsByNameWhereScoresAreEqual() {
        for (int size : new int[] {50, 6000}) {
            SortedSet set = ascending(size, 0);
            for (int number = 0; number < 2 * size; number++) {
                assertEquals((number + 1) / 2, set.countBelow(name(number), false));
                assertEquals(number / 2 + 1, set.countBelow(name(number), true));
            }
        }
    }

    @Example
    void aDuplicateSharesNothing() {
        for (int size : new int[] {50, 500}) {
            SortedSet set = ascending(size, 1);
            SortedSet copy = set.duplicate();
            set.put(name(2), -1);
            set.removeRange(10, 20);
            assertThat(membersOf(copy)).isEqualTo(membersOf(ascending(size, 1)));
            assertThat(copy.encoding()).isEqualTo(set.encoding());
        }
    }

    @Example
    void givesItsMemoryBackAsItEmpties() {
        SortedSet set = ascending(20_000, 1);
        assertThat(set.footprint()).isBetween(20_000L * 35, 20_000L * 50);
        set.removeRange(1, 19_999);
        assertThat(set.footprint()).isLessThan(2000);
        assertThat(membersOf(set)).containsExactly(new Member(name(0), 0));
    }

    /** The names of the even numbers. */
    private static SortedSet ascending(int size, int scoreStep) {
        List<Member> members = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            members.add(new Member(name(2 * i), (double) i * scoreStep));
        }
        SortedSet set = SortedSet.CODEC.empty().apply(TestStores.of(new Config()));
        set.fill(members);
        return set;
    }

    private static List<Member> membersOf(SortedSet set) {
        List<Member> members = new ArrayList<>();
        set.forEach(members::add);
        return members;
    }

    private static Slice name(int number) {
        return Slice.of(new byte[] {(byte) (number >> Byte.SIZE), (byte) number});
    }

    private static double score(Random random, int distinct) {
        return switch (random.nextInt(50)) {
            case 0 -> Double.NEGATIVE_INFINITY;
            case 1 -> Double.POSITIVE_INFINITY;
            default -> (random.nextInt(distinct) - distinct / 2) / 10.0;
        };
    }
}
