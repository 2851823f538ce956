package io.aevum.server.internal.structures.geo;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.geo.AreaSearch.Hit;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class AreaSearchTest {
    private static final double METRES_PER_DEGREE = 111_000;

    @Property(seed = "15", tries = 60, shrinking = ShrinkingMode.OFF)
    void findsWhatALookAtEveryMemberFinds(@ForAll long seed) {
        Random random = new Random(seed);
        GeoPoint focus = new GeoPoint(random.nextInt(-1, 2) * 180, random.nextInt(-2, 3) * GeoPoint.MAX_LATITUDE / 2);
        double degrees = Math.pow(10, random.nextDouble(-5, 3));
        SortedSet set = SortedSet.CODEC.empty().apply(TestStores.of(new Config()));
        Map<Slice, GeoPoint> model = new HashMap<>();
        for (int i = 0; i < 500; i++) {
            double score = near(focus, degrees, random).score();
            set.put(Slice.of("m" + i), score);
            model.put(Slice.of("m" + i), GeoPoint.ofScore(score));
        }
        for (int i = 0; i < 20; i++) {
            GeoPoint centre = near(focus, degrees, random);
            double metres = Math.pow(random.nextDouble(), 2) * degrees * METRES_PER_DEGREE;
            Area area = i % 2 == 0
                    ? new Area.Circle(metres)
                    : new Area.Box(metres, metres * Math.pow(10, random.nextDouble(-2, 2)));
            List<Slice> expected = model.keySet().stream()
                    .filter(name -> area.contains(centre, model.get(name)))
                    .sorted()
                    .toList();
            List<Hit> hits = AreaSearch.find(set, centre, area, Long.MAX_VALUE);
            assertThat(hits.stream().map(Hit::name).sorted().toList()).isEqualTo(expected);
            assertThat(AreaSearch.find(set, centre, area, 7))
                    .isEqualTo(hits.stream().limit(7).toList());
        }
    }

    private static GeoPoint near(GeoPoint focus, double degrees, Random random) {
        return new GeoPoint(
                Math.IEEEremainder(focus.longitude() + random.nextDouble(-degrees, degrees), 360),
                random.nextDouble(
                        Math.max(focus.latitude() - degrees, -GeoPoint.MAX_LATITUDE),
                        Math.min(focus.latitude() + degrees, GeoPoint.MAX_LATITUDE)));
    }
}
