package io.aevum.server.internal.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;

class TextPropertiesTest {
    @Property(seed = "1")
    void integersAreWrittenAsJavaWritesThemAndReadBack(@ForAll long value) {
        byte[] digits = new byte[Decimals.MAX_LENGTH];
        Slice text = Slice.of(digits, 0, Decimals.write(value, digits, 0));
        assertThat(text).hasToString(Long.toString(value));
        assertThat(Decimals.isInteger(text)).isTrue();
        assertThat(Decimals.parse(text)).isEqualTo(value);
    }

    @Example
    void integersAroundEachPowerOfTenHaveTheirLength() {
        for (int zeros = 0; zeros <= 18; zeros++) {
            long power = BigInteger.TEN.pow(zeros).longValueExact();
            for (long value : new long[] {power - 1, power, 1 - power, -power, Long.MIN_VALUE, Long.MAX_VALUE}) {
                assertThat(Slice.of(value)).hasToString(Long.toString(value));
            }
        }
    }

    @Example
    void slicesAreEqualUnlessOneOfTheirOwnBytesDiffers() {
        for (int length = 0; length <= 20; length++) {
            Slice plain = Slice.of("a".repeat(length));
            for (int changed = 0; changed < length + 9; changed++) {
                byte[] surrounded = Slice.of("a".repeat(length + 9)).toBytes();
                surrounded[changed] = (byte) 0xe1;
                assertThat(plain.equals(Slice.of(surrounded, 1, length))).isEqualTo(changed == 0 || changed > length);
            }
        }
    }

    @Property(seed = "2", tries = 5000)
    void onlyTheCanonicalFormOfALongIsAnInteger(
            @ForAll @CharRange(from = '0', to = '9') @Chars({'-', '+'}) @StringLength(max = 21) String text) {
        boolean canonical = text.matches("0|-?[1-9]\\d*") && new BigInteger(text).bitLength() < Long.SIZE;
        assertThat(Decimals.isInteger(Slice.of(text))).isEqualTo(canonical);
    }

    @Property(seed = "3")
    void quotedWordsAreOnePrintableLineAndSplitBack(
            @ForAll @Size(max = 4) List<@CharRange(from = 0, to = 255) @StringLength(max = 12) String> words) {
        String line = words.stream().map(Words::quote).collect(Collectors.joining(" "));
        assertThat(line).matches("[ -~]*");
        assertThat(Words.split(line)).isEqualTo(words);
    }

    @Property(seed = "4", tries = 5000)
    void globsMatchAsTheSameRegularExpressionDoes(
            @ForAll @Chars({'a', 'b', '*', '?'}) @StringLength(max = 7) String pattern,
            @ForAll @Chars({'a', 'b'}) @StringLength(min = 1, max = 7) String text) {
        String regex = pattern.replace("?", ".").replace("*", ".*");
        assertThat(Glob.matches(Slice.of(pattern), Slice.of(text))).isEqualTo(text.matches(regex));
    }

    /** Backtracking into every star would not finish in the life of the universe. */
    @Example
    void aPatternOfManyStarsIsAnsweredAtAll() {
        assertThat(Glob.matches(Slice.of("a*".repeat(200) + "b"), Slice.of("a".repeat(1000))))
                .isFalse();
    }
}
