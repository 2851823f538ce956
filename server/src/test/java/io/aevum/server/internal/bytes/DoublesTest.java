package io.aevum.server.internal.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.RespClient;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DoublesTest {
    private static final String[] PIECES = {
        "-",
        "+",
        ".",
        "0",
        "1",
        "9",
        "17",
        "308",
        "324",
        "1075",
        "e",
        "E",
        "e-",
        "0x",
        "0X",
        "p",
        "p-",
        "f",
        "d",
        "inf",
        "INFINITY",
        "nan",
        " ",
        "\n",
        "\0",
        "9007199254740993",
        "9223372036854775808"
    };

    private final Random random = new Random(14);

    @Test
    void whatIsPrintedReadsBackAsTheSameBits() {
        for (int i = 0; i < 5000; i++) {
            Double value = anyDouble();
            assertThat(Double.valueOf(Doubles.parse(Slice.of(Doubles.format(value)))))
                    .isEqualTo(value);
            assertThat(Double.valueOf(Doubles.parse(Slice.of(Double.toHexString(value)))))
                    .isEqualTo(value);
        }
    }

    @Test
    void everydayFractionsReadAndPrintExactly() {
        for (int i = 0; i < 50_000; i++) {
            String text = BigDecimal.valueOf(random.nextLong() >> random.nextInt(Long.SIZE), random.nextInt(18))
                    .toPlainString();
            double read = Double.parseDouble(text);
            assertThat(Doubles.parse(Slice.of(text))).isEqualTo(read);
            assertPrintsExactly(read);
            assertPrintsExactly(Math.scalb((double) random.nextInt(1 << 20), -random.nextInt(30)));
        }
        for (int exponent = -4; exponent < 17; exponent++) {
            double power = Double.parseDouble("1e" + exponent);
            DoubleStream.of(Math.nextDown(power), power, Math.nextUp(power)).forEach(DoublesTest::assertPrintsExactly);
        }
    }

    @Test
    void aNumberOutOfRangeIsRefusedOrSaturates() {
        assertThat(Doubles.parse(Slice.of("-1e309"))).isNaN();
        assertThat(Doubles.parse(Slice.of("1e-400"))).isNaN();
        assertThat(Doubles.parseSaturating(Slice.of("-1e309"))).isEqualTo(Double.NEGATIVE_INFINITY);
        assertThat(Doubles.parseSaturating(Slice.of("1e-400"))).isZero();
    }

    @Test
    void readsAndPrintsAsTheOracleDoes() {
        Prerequisites.oracle();
        try (Oracle oracle = Oracle.start()) {
            RespClient client = oracle.connect();
            for (int i = 0; i < 4000; i++) {
                String text = i % 4 == 0 ? Double.toString(anyDouble()) : anyText();
                double value = Doubles.parse(Slice.of(text));
                String expected = Double.isNaN(value) ? "not a valid float" : '"' + Doubles.format(value) + '"';
                assertThat(client.call("ZINCRBY", i, text, "m").toString())
                        .as(text)
                        .contains(expected);
            }
        }
    }

    @Test
    void theShortestFormReadsBackAsTheSameBits() {
        for (int i = 0; i < 50_000; i++) {
            Double value = anyDouble();
            assertThat(Double.valueOf(Doubles.parse(Slice.of(Doubles.formatShortest(value)))))
                    .isEqualTo(value);
        }
    }

    @Test
    void theShortestFormIsThatOfRedis8() {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        double[] values = DoubleStream.concat(
                        IntStream.rangeClosed(-1074, 1023).mapToDouble(power -> Math.scalb(1.0, power)),
                        DoubleStream.generate(() -> random.nextBoolean() ? anyDouble() : random.nextDouble() * 1e7)
                                .filter(Double::isFinite)
                                .limit(50_000))
                .toArray();
        try (Oracle oracle = Oracle.start(OracleRelease.REDIS_8_8)) {
            RespClient client = oracle.connect();
            for (int i = 0; i < values.length; i++) {
                client.send("ZINCRBY", "z", Double.toString(values[i]), i);
            }
            for (double value : values) {
                assertThat(Doubles.formatShortest(value))
                        .isEqualTo(client.read().text());
            }
        }
    }

    private static void assertPrintsExactly(double value) {
        if (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e17) {
            BigDecimal rounded = new BigDecimal(value).round(new MathContext(17, RoundingMode.HALF_EVEN));
            assertThat(Doubles.format(value))
                    .isEqualTo(rounded.stripTrailingZeros().toPlainString());
        }
    }

    private double anyDouble() {
        return switch (random.nextInt(3)) {
            case 0 -> Double.longBitsToDouble(random.nextLong());
            case 1 -> (double) (random.nextLong() >> random.nextInt(Long.SIZE));
            default -> random.nextInt(1000) * Math.pow(10, random.nextInt(30) - 10);
        };
    }

    private String anyText() {
        StringBuilder text = new StringBuilder();
        for (int count = random.nextInt(5); count > 0; count--) {
            text.append(PIECES[random.nextInt(PIECES.length)]);
        }
        return text.toString();
    }
}
