package io.aevum.server.internal.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Compares with a {@link BitSet}, on strings in the middle of arrays and with long runs of equal bits. */
class BitsTest {
    @Property(seed = "1", tries = 500)
    void countsAndFindsInAnyRange(@ForAll long seed) {
        Random random = new Random(seed);
        Slice string = string(random, random.nextInt(50));
        int end = random.nextInt(string.length() * 8 + 1);
        int start = random.nextInt(end + 1);
        BitSet model = model(string);
        int one = model.nextSetBit(start);
        int zero = model.nextClearBit(start);

        assertThat(Bits.count(string, start, end))
                .isEqualTo(model.get(start, end).cardinality());
        assertThat(Bits.find(string, true, start, end)).isEqualTo(one < end ? one : Bits.NOT_FOUND);
        assertThat(Bits.find(string, false, start, end)).isEqualTo(zero < end ? zero : Bits.NOT_FOUND);
    }

    @Property(seed = "2", tries = 500)
    void aFieldIsWrittenWithoutTouchingItsNeighbours(@ForAll long seed, @ForAll long value) {
        Random random = new Random(seed);
        Slice string = string(random, 12);
        int width = random.nextInt(1, 65);
        int position = random.nextInt(12 * 8 - width + 1);
        BitSet model = model(string);
        for (int i = 0; i < width; i++) {
            model.set(position + width - 1 - i, ((value >>> i) & 1) == 1);
        }

        Bits.write(string, position, width, value);

        assertThat(model(string)).isEqualTo(model);
        assertThat(Bits.read(string, position, width)).isEqualTo(value & (-1L >>> (64 - width)));
    }

    @Property(seed = "3", tries = 300)
    void combinesStringsOfAnyLengths(@ForAll long seed, @ForAll Bits.Operator operator) {
        Random random = new Random(seed);
        List<Slice> operands = new ArrayList<>();
        for (int left = operator == Bits.Operator.NOT ? 1 : random.nextInt(1, 5); left > 0; left--) {
            operands.add(string(random, random.nextInt(40)));
        }
        int longest = operands.stream().mapToInt(Slice::length).max().orElseThrow();
        BitSet expected = model(operands.get(0));
        List<BitSet> others = operands.stream().skip(1).map(BitsTest::model).toList();
        BitSet union = new BitSet();
        others.forEach(union::or);
        switch (operator) {
            case AND -> others.forEach(expected::and);
            case OR -> others.forEach(expected::or);
            case XOR -> others.forEach(expected::xor);
            case NOT -> expected.flip(0, longest * 8);
            case DIFF -> expected.andNot(union);
            case DIFF1 -> {
                expected.flip(0, longest * 8);
                expected.and(union);
            }
            case ANDOR -> expected.and(union);
            case ONE -> {
                List<BitSet> all = operands.stream().map(BitsTest::model).toList();
                for (int i = 0; i < longest * 8; i++) {
                    int bit = i;
                    expected.set(bit, all.stream().filter(each -> each.get(bit)).count() == 1);
                }
            }
        }

        byte[] result = Bits.combine(operator, operands);

        assertThat(result).hasSize(longest);
        assertThat(model(Slice.of(result))).isEqualTo(expected);
    }

    private static Slice string(Random random, int length) {
        byte[] bytes = new byte[length + 16];
        random.nextBytes(bytes);
        int offset = random.nextInt(9);
        byte filler = (byte) -random.nextInt(2);
        int rarity = random.nextInt(1, 30);
        for (int i = 0; i < length; i++) {
            if (random.nextInt(rarity) > 0) {
                bytes[offset + i] = filler;
            }
        }
        return Slice.of(bytes, offset, length);
    }

    private static BitSet model(Slice string) {
        BitSet model = new BitSet();
        for (int i = 0; i < string.length() * 8; i++) {
            model.set(i, ((string.byteAt(i / 8) << (i % 8)) & 0x80) != 0);
        }
        return model;
    }
}
