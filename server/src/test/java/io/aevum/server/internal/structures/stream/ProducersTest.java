package io.aevum.server.internal.structures.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.stream.Producers.Limits;
import io.aevum.server.internal.structures.stream.Producers.Receipt;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class ProducersTest {
    private static final long LIFE_MILLIS = 1000;

    private final ValueStore store = TestStores.of(new Config());

    @Property(seed = "23", tries = 30, shrinking = ShrinkingMode.OFF)
    void remembersEachProducersLatestReceiptsUntilTheyExpire(@ForAll long seed) {
        Random random = new Random(seed);
        int perProducer = 1 + random.nextInt(60);
        StreamValue stream = StreamValue.CODEC.empty().apply(store);
        stream.openProducers().setLimits(new Limits(1, perProducer));
        List<Receipt> model = new ArrayList<>();
        long now = LIFE_MILLIS;
        for (int step = 0; step < 600; step++) {
            now += random.nextInt(8);
            long oldest = now - LIFE_MILLIS;
            model.removeIf(receipt -> receipt.entryId().millis() <= oldest);
            Receipt drawn = new Receipt(
                    Slice.of("p" + random.nextInt(6)), Slice.of("i" + random.nextInt(80)), new StreamId(now, step));
            List<Receipt> own = model.stream()
                    .filter(receipt -> receipt.producer().equals(drawn.producer()))
                    .toList();
            StreamId expected = own.stream()
                    .filter(receipt -> receipt.idempotentId().equals(drawn.idempotentId()))
                    .map(Receipt::entryId)
                    .findFirst()
                    .orElse(null);

            assertThat(stream.producers().find(drawn.producer(), drawn.idempotentId(), now))
                    .isEqualTo(expected);

            if (expected == null) {
                stream.addReceipt(drawn, () -> {});
                model.add(drawn);
                model.removeIf(receipt -> own.size() == perProducer && receipt.equals(own.get(0)));
            }
            if (random.nextInt(40) == 0) {
                stream = stream.duplicate();
                TestStores.compact(store, stream);
                stream.producers().removeExpired(now, Long.MAX_VALUE);
                assertHolds(stream.producers(), model);
            }
        }
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    private static void assertHolds(Producers producers, List<Receipt> model) {
        List<Receipt> held = new ArrayList<>();
        producers.forEachProducer(held::addAll);
        assertThat(held).containsExactlyInAnyOrderElementsOf(model);
        assertThat(producers.receiptCount()).isEqualTo(model.size());
        assertThat(producers.producerCount())
                .isEqualTo(model.stream().map(Receipt::producer).distinct().count());
    }
}
