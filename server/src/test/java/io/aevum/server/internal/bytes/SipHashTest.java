package io.aevum.server.internal.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SipHashTest {
    /** The expected values are CPython 3.11's {@code hash(bytes)} under PYTHONHASHSEED=0, which is a key of zeros. */
    @ParameterizedTest
    @CsvSource({
        "a, 4644417185603328019",
        "1234567, -6684075128579576191",
        "12345678, 3785724242978802311",
        "key:000000123456, 1131165147498060878",
        "the quick brown fox ÿ, -6678663607097926531"
    })
    void agreesWithAnotherImplementation(String text, long expected) {
        Slice padded = Slice.of("..." + text + "...");
        assertThat(new SipHash(0, 0).hash(padded.array(), 3, text.length())).isEqualTo(expected);
        assertThat(SipHash.PROCESS.hash(padded.array(), 3, text.length())).isNotEqualTo(expected);
    }
}
