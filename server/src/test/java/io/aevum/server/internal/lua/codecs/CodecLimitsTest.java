package io.aevum.server.internal.lua.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.compiler.Compiler;
import io.aevum.server.internal.lua.library.Libraries;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the oracle cannot show: that cjson, cmsgpack and struct keep within a script's memory and can be stopped. */
class CodecLimitsTest {
    private static final int MEMORY_LIMIT = 1 << 20;
    private static final int MANY = 50_000;
    private static final String SHARED_TREE = "local t = {} for i = 1, 15 do t = {t, t, t, t} end ";

    static Stream<Arguments> growingCalls() {
        return Stream.of(
                Arguments.of("cjson.decode(...)", "[" + "[],".repeat(MANY) + "[]]"),
                Arguments.of("cjson.new().decode(...)", "[" + "[],".repeat(MANY) + "[]]"),
                Arguments.of("cmsgpack.unpack(...)", "\u00dc\u00ff\u00ff" + "\u0090".repeat(0xffff)),
                Arguments.of("cmsgpack.unpack(...)", ("\u009f" + "\u0090".repeat(15)).repeat(5000)),
                Arguments.of(SHARED_TREE + "cjson.encode(t)", ""),
                Arguments.of(SHARED_TREE + "cmsgpack.pack(t)", ""),
                Arguments.of("cjson.encode_sparse_array(false, 0) cjson.encode({[2^31 - 1] = 1})", ""),
                Arguments.of("struct.pack(...)", "x".repeat(MEMORY_LIMIT)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("growingCalls")
    void aCallStopsAtTheMemoryLimitAndLetsGoOfWhatItMade(String source, String input) {
        Lua lua = withLibraries(new Lua(MEMORY_LIMIT, () -> {}));

        assertThatThrownBy(() -> run(lua, source, input))
                .isInstanceOf(LuaError.class)
                .hasMessage("not enough memory");
        assertThat(lua.usedMemory()).isLessThan(MEMORY_LIMIT / 4);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("growingCalls")
    void theWatchdogCanStopALongCall(String source, String input) {
        Lua lua = withLibraries(new Lua(64L * MEMORY_LIMIT, () -> {
            throw new CancellationException();
        }));

        assertThatThrownBy(() -> run(lua, source, input)).isInstanceOf(CancellationException.class);
    }

    @Test
    void damagedInputGivesAValueOrAScriptError() {
        Lua lua = withLibraries(new Lua(MEMORY_LIMIT, () -> {}));
        Random random = new Random(0);
        String[][] samples = {
            {"cjson.decode, ...", "[1.5e3,-0x1p2,nan(1),{\"a\\n\\ud83d\\ude00\":[true,null]},\"\"]"},
            {"cmsgpack.unpack, ...", "\u0093\u0081\u00a1a\u00cd\1\2\u00d9\2ab\u00dc\0\2\u00ca?\0\0\0\u00c0\u00d0\u00ff"
            },
            {"struct.unpack, ..., '\\2abc\\0 and many more bytes to read'", "bc0s!4>i3xdc2"},
            {"struct.pack, ..., 1, 2, 3, 4, 5, 6", "bc0s!4>i3xdc1"}
        };
        for (String[] sample : samples) {
            Object attempt = Compiler.compile(lua, Slice.of("return (pcall(" + sample[0] + "))"), "test");
            assertThat(lua.call(attempt, LuaString.of(sample[1]))).containsExactly(true);
            Set<Object> outcomes = new HashSet<>();
            for (int round = 0; round < 5000; round++) {
                outcomes.add(lua.call(attempt, LuaString.of(damage(sample[1], random)))[0]);
            }
            assertThat(outcomes).containsExactlyInAnyOrder(true, false);
        }
    }

    private static String damage(String text, Random random) {
        char[] bytes = text.toCharArray();
        for (int changes = random.nextInt(3); changes >= 0; changes--) {
            bytes[random.nextInt(bytes.length)] =
                    random.nextBoolean() ? (char) random.nextInt(256) : bytes[random.nextInt(bytes.length)];
        }
        return new String(bytes, 0, random.nextBoolean() ? bytes.length : random.nextInt(bytes.length));
    }

    private static Lua withLibraries(Lua lua) {
        Libraries.install(lua);
        return lua;
    }

    private static void run(Lua lua, String source, String input) {
        lua.call(Compiler.compile(lua, Slice.of(source), "test"), LuaString.of(input));
    }
}
